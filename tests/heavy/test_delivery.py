"""Delivery and storage at their worst: kills, a flapping receiver, TLS, and real bad disks."""
import json
import random
import subprocess
import time

import pytest

from support.product import LVDS, PPID, wait_for
from support.receiver import HANG_UP, Receiver, make_certificate, server_tls, sink, sinks
from support.records import a_record, ids, seed
from support.schema import assert_valid
from support.service import Service

KILLS = 25


def test_the_ids_received_equal_the_ids_stored(service, tmp_path):
    seed_value = random.randrange(2**32)
    print("seed", seed_value)
    dice = random.Random(seed_value)

    def flap(_request):
        time.sleep(dice.choice([0, 0, 0, 0.05, 0.4]))
        return dice.choice([200, 200, 201, 500, 503, 429, HANG_UP])

    (tmp_path / "drop").mkdir()
    shown = []
    with Receiver(flap, listening=False) as mes:
        station = service(sinks(sink(url=mes.url, timeout_s=0.3),
                                sink("drop", type="file", directory="drop", format="json")),
                          fixtures=("", "", ""))
        for kill in range(KILLS):
            if kill == KILLS // 4:
                mes.listen()
            for index in range(3):
                station.await_state("ready", index)
            scans = [station.scan_in_background("-f", fixture, "--sim-fault", fault,
                                                f"{PPID[:-3]}{kill:02}{fixture}", LVDS[1])
                     for fixture, fault in zip("123", ("none", "no-panel", "idd-high"))]
            time.sleep(dice.choice([0.03, 0.6, 1.2]) * dice.random())
            station.kill()
            outputs = [scan.communicate()[0] for scan in scans]
            shown += [json.loads(output) for output in outputs if output]
            station.start()
        for index in range(3):
            station.await_state("ready", index)
        mes.answer = lambda request: 200
        wait_for(lambda: not any(each["waiting"] for each in station.json("mes", "status")))
        station.stop()

    records = station.records()
    assert {"fail", "aborted"} <= {each["verdict"] for each in records}
    assert len(mes.requests) > len(mes.taken)
    assert set(mes.taken_ids()) == set(ids(records)) and len(set(ids(records))) == len(records)
    assert all(record in records for record in shown + [each.json() for each in mes.taken])
    files = [json.loads(file.read_text()) for file in (tmp_path / "drop").iterdir()]
    assert sorted(ids(files)) == sorted(ids(records))
    logged = (station.state / "log/results.jsonl").read_text().splitlines()
    assert list(map(json.loads, logged)) == records
    rows = [row for file in station.state.glob("log/*.csv")
            for row in file.read_text().splitlines()[1:]]
    assert sorted(row[:36] for row in rows) == sorted(ids(records))
    for record in records:
        assert_valid(record)


def test_https_needs_a_trusted_certificate_of_the_right_name(tmp_path):
    ours, misnamed, client = [make_certificate(tmp_path, *each) for each in [
        ("ours",), ("misnamed", "DNS:mes.example"), ("client",)]]
    login = {"ca_file": ours[0], "cert_file": client[0], "key_file": client[1]}
    cases = [(server_tls(*ours), {"ca_file": ours[0]}, True), (server_tls(*ours), {}, False),
             (server_tls(*ours), {"ca_file": client[0]}, False),
             (server_tls(*misnamed), {"ca_file": misnamed[0]}, False),
             (server_tls(*ours, client[0]), {"ca_file": ours[0]}, False),
             (server_tls(*ours, client[0]), login, True)]
    for tls, keys, good in cases:
        with Receiver(tls=tls) as mes:
            station = Service(tmp_path, sinks(sink(url=mes.url, **keys)))
            seed(station.config, [a_record()])
            station.ctl("mes", "deliver", "-c", station.config, status=0 if good else 1)
            assert bool(mes.requests) == good


@pytest.fixture
def small_disk(tmp_path):
    disk = tmp_path / "state"
    disk.mkdir()
    if subprocess.run(["mount", "-t", "tmpfs", "-o", "size=24m", "none", disk]).returncode != 0:
        pytest.skip("needs the right to mount")
    yield disk
    subprocess.run(["umount", "--lazy", disk], check=True)


def fill(disk):
    with pytest.raises(OSError), open(disk / "filler", "wb", buffering=0) as filler:
        while True:
            filler.write(bytes(2**20))


def test_a_disk_that_fills_shows_no_pass_and_the_station_recovers(small_disk, service):
    station = service()
    with station.scan_in_background(*LVDS) as scan:
        wait_for(lambda: "vdd" in station.bench().rails_on(), "power")
        fill(small_disk)
        output = scan.communicate()[0]
    # Where the machine is slow, the verdict can be on disk before that is full.
    first = "pass" if scan.returncode == 0 else "aborted"
    assert first == "pass" or (scan.returncode == 3 and '"pass"' not in output)

    assert station.ctl("scan", *LVDS).returncode in (2, 3)
    station.await_state("not_ready")
    assert "full" in station.fixture()["reason"]
    station.stop()
    station.start()
    assert station.fixture()["state"] == "not_ready"

    (small_disk / "filler").unlink()
    station.await_state("ready")
    station.ctl("scan", *LVDS, status=0)
    assert [each["verdict"] for each in station.records()] == [first, "pass"]


def test_a_read_only_disk_starts_no_test(small_disk, tmp_path):
    station = Service(tmp_path)
    run = ("run", "--config", station.config, *LVDS)
    record = station.json(*run, status=0)
    subprocess.run(["mount", "-o", "remount,ro", small_disk], check=True)
    before = station.bench().trace()
    done = station.ctl(*run, status=3)
    assert "read-only" in done.stderr.lower() and done.stdout == ""
    assert station.bench().trace() == before and station.records() == [record]
