"""
How time and memory grow with the size of each input. It needs valgrind and GNU time.

usage: scaling.py [CASE]...
"""
import re
import resource
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from support.catalog import model_name, station_with_profiles
from support.edid import changed
from support.instruments import driver_argv
from support.product import BUILD, PANELS, golden
from support.service import station_file

CTL = BUILD / "paneltestctl"
EDID = golden("B141EW04-V6_0A")
PROSE = "The supply has to reach 3.3 V within 10 ms; see note 2 and figure 14.\n"
TRACE = '''#!/bin/sh
while read -r verb _; do
    if [ "$verb" = fetch ]; then echo "ok $1 0 1e-6 0 5"; yes 3.301 | head -n "$1"; else echo ok; fi
done
'''


def saved(directory, text):
    (directory / "input").write_text(text)
    return directory / "input"


def profiles_checked(directory, count):
    return [CTL, "check", "-c", station_with_profiles(directory, count)]


def profiles_scanned(directory, count):
    return [CTL, "label", "-c", station_with_profiles(directory, count),
            ";".join([model_name(1), "CN0P00017209077D0412", "0A12G"] * 12)]


def hardware_codes(directory, count):
    text = (PANELS / "B140XTN02.E.conf").read_text()
    for number in range(count):
        (directory / f"{number}.bin").write_bytes(changed(EDID, {12: number}))
    codes = ",".join(f'{{ code = "{n}A"; edids = ["{n}.bin"]; }}' for n in range(count))
    return [CTL, "check", saved(directory, re.sub(r'\{ code = .*\}', codes, text))]


def label_formats(directory, count):
    formats = ",".join(f'{{ pattern = "L{n}-([0-9]{{6}})/(..)"; serial = 1; }}'
                       for n in range(count))
    return [CTL, "label", "-c", saved(directory, station_file(f"labels = ({formats});")), "0A12G"]


def sinks(directory, count):
    listed = ",".join(f'{{ name = "s{n}"; type = "file"; directory = "out"; }}'
                      for n in range(count))
    return [CTL, "label", "-c", saved(directory, station_file(f"sinks = ({listed});")), "0A12G"]


def scan_fields(directory, count):
    return [CTL, "label", "-c", saved(directory, station_file()), ";".join(["0A12G"] * count)]


def edids_in_a_file(directory, count):
    text = "".join(f"Panel {n}\n{changed(EDID, {12: n}).hex(' ')}\n" for n in range(count))
    return [CTL, "edid", "import", "--index", "1", "-o", directory / "out", saved(directory, text)]


def datasheet_kib(directory, count):
    table = "".join(f"{at:02X} Field {byte:02X} {byte:08b} {byte}\n"
                    for at, byte in enumerate(EDID))
    text = PROSE * (count * 1024 // len(PROSE)) + "Address Function HEX BIN DEC\n" + table
    return [CTL, "edid", "show", saved(directory, text)]


def trace_points(directory, count):
    program = saved(directory, TRACE)
    program.chmod(0o755)
    return driver_argv("exec", program=program, arguments=count)


CASES = {profiles_checked: (5, 50, 500), profiles_scanned: (5, 50, 500), hardware_codes: (6, 60),
         label_formats: (6, 60), sinks: (6, 60), scan_fields: (8, 80), edids_in_a_file: (3, 30),
         datasheet_kib: (10, 100, 1000), trace_points: (1000, 10000, 100000)}


def run(argv):
    """Returns what it wrote to standard error, and its CPU time with that of its helpers."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run(argv, input="connect\nfetch 0\n", capture_output=True, text=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    assert done.returncode == 0 and '{"error"' not in done.stdout, (done.stdout, done.stderr)
    return done.stderr, sum(after[:2]) - sum(before[:2])


def measure(directory, argv):
    """Instructions count the same on a busy machine. A plugin's host is among them."""
    log, _ = run(["valgrind", "--tool=cachegrind", "--cache-sim=no", "--trace-children=yes",
                  "--trace-children-skip=*/input", f"--cachegrind-out-file={directory}/%p", *argv])
    counts = re.findall(r"I\s+refs:\s+([\d,]+)", log)
    peak_kib, cpu_s = run(["/usr/bin/time", "-f", "%M", *argv])
    return (sum(int(count.replace(",", "")) for count in counts), cpu_s,
            int(peak_kib.split()[-1]))


def main():
    if not shutil.which("valgrind") or not shutil.which("/usr/bin/time"):
        print("scaling: not measured: install the packages valgrind and time")
        return
    print(f"{'case':18}{'size':>8}{'instructions':>14}{'growth':>8}{'CPU ms':>8}{'peak MiB':>10}"
          f"{'growth':>8}")
    for case, sizes in CASES.items():
        if sys.argv[1:] and case.__name__ not in sys.argv[1:]:
            continue
        last = None
        for size in sizes:
            with tempfile.TemporaryDirectory() as scratch:
                count, cpu_s, peak_kib = measure(scratch, case(Path(scratch), size))
            work, memory = (f"{count / last[0]:.1f}x", f"{peak_kib / last[1]:.1f}x") if last \
                else ("", "")
            print(f"{case.__name__:18}{size:8}{count / 1e6:12.1f} M{work:>8}{cpu_s * 1000:8.0f}"
                  f"{peak_kib / 1024:10.1f}{memory:>8}", flush=True)
            last = count, peak_kib


if __name__ == "__main__":
    main()
