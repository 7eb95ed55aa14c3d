#!/usr/bin/python3
"""usage: tests/bench/million_records.py [RECORDS [DIRECTORY]]

Times look-ups, reports and start-up on a store of full-size records, 10,000 to the day. A million
take about 7 GB and some minutes to make; a DIRECTORY keeps them for the next run. Each figure is
the median for a whole paneltestctl process, with the files in the page cache.
"""
import json
import os
import random
import socket
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from support.product import BUILD, LVDS, ctl, ctl_json  # noqa: E402
from support.records import seed  # noqa: E402
from support.service import Service  # noqa: E402


def show(title, work, repeats=15):
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        work()
        times.append(1000 * (time.perf_counter() - started))
    print(f"{title:<44}{statistics.median(times):9.1f} ms")


def fill(station, count):
    good = ctl_json("run", "--sim", *LVDS, status=0)
    bad = ctl_json("run", "--sim", "--sim-fault", "inrush-high", *LVDS, status=1)
    seed(station.config, [good] * 12 + [bad, good] + [{**good, "hw_code": "1A"}] * 11, count)
    # As on a station that has logged them all as they came.
    (station.state / "log").mkdir()
    (station.state / "log/.position").write_text(
        json.dumps({"boot": "", "written": count, "synced": count, "unsynced": {}}))


def start_up_ms(station):
    path = str(station.config.with_name("notify"))
    Path(path).unlink(missing_ok=True)
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as notify:
        notify.bind(path)
        notify.settimeout(60)
        started = time.perf_counter()
        with subprocess.Popen([BUILD / "paneltestd", *station.args], stderr=subprocess.DEVNULL,
                              env={**os.environ, "NOTIFY_SOCKET": path}) as service:
            try:
                while b"READY=1" not in notify.recv(4096):
                    pass
                return 1000 * (time.perf_counter() - started)
            finally:
                service.terminate()


def measure(directory, count):
    for name in ("full", "empty"):
        (directory / name).mkdir(parents=True, exist_ok=True)
    full, empty = Service(directory / "full"), Service(directory / "empty")
    if not full.state.exists():
        fill(full, count)
    size = (full.state / "results.db").stat().st_size
    print(f"{count} records in {size / 1e9:.2f} GB")

    def look_up():
        serial = f"TW0RU2077209{random.randrange(count * 9 // 10) * 2654435761 % 2**32:08X}"
        assert serial in full.ctl("results", "--json", "--serial", serial, status=0).stdout

    def report(*period):
        groups = full.json("report", *period, status=0)["groups"]
        return sum(group["tests"] for group in groups)

    days = count // 10000
    day = ("--since", f"{days // 2 + 1}d", "--until", f"{days // 2}d") if days > 1 else ()
    show("a process that does nothing", lambda: ctl("--version"))
    show("look-up by serial", look_up)
    show(f"a day's report ({report(*day)} tests)", lambda: report(*day))
    show(f"a week's report ({report('--since', '7d')} tests)", lambda: report("--since", "7d"), 3)
    times = [(start_up_ms(empty), start_up_ms(full)) for _ in range(15)]
    for title, each in zip(("no records", "all of them"), zip(*times)):
        print(f"{'start-up with ' + title:<44}{statistics.median(each):9.1f} ms")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        measure(Path(sys.argv[2] if len(sys.argv) > 2 else scratch).resolve(),
                int(sys.argv[1]) if len(sys.argv) > 1 else 1000000)
