"""The machine loses its power while the service writes to ext4 on a real disk image."""
import contextlib
import json
import sqlite3

import pytest

from campaign.soak import write_short_profiles
from support.kernel import call
from support.product import wait_for
from support.service import station_file
from support.vm import VM

pytestmark = pytest.mark.xdist_group("power-cut")

STATE = "/mnt/state"
SETTINGS = """profiles = ["/run/panels"];
sinks = ({ name = "mes"; type = "file"; format = "json"; directory = "/mnt/mes";
           simulated = true; });
"""
# How many more writes the disk finishes before each cut. A commit takes three or four.
CUTS = [1, 3, 6]
SLOW_WRITES_PER_S = 4


def serial(boot, fixture, number):
    return f"7Q2K{boot:04}{fixture:04}{number}-ZS0106"


def start_service(vm, profiles):
    for file in profiles.iterdir():
        vm.path(f"/run/panels/{file.name}").write_bytes(file.read_bytes())
    vm.path("/mnt/mes/.keep").write_text("")
    vm.path("/run/station.conf").write_text(
        station_file(SETTINGS, ["lease_ms = 60000;"] * 2).replace('"state"', f'"{STATE}"'))
    daemon = vm.start(vm.build / "paneltestd", "--config", "/run/station.conf")
    wait_for(lambda: "is running" in daemon.poll().stderr, "the service")
    wait_for(lambda: all(each["state"] == "ready" for each in fixtures(vm)), "the fixtures")


def fixtures(vm):
    return json.loads(vm.ctl("status", "--state", STATE, "--json", status=0).stdout)["fixtures"]


def lines_of(text):
    return [json.loads(line) for line in text.split("\n")[:-1]]


def writes(vm):
    """How many the guest's disk has finished, and how many it is busy with."""
    return (int(vm.path("/sys/block/vda/stat").read_text().split()[4]),
            int(vm.path("/sys/block/vda/inflight").read_text().split()[1]))


def work_until_cut(vm, boot, more_writes):
    """Fixture 1 holds a panel lit, and 2 tests one after another. Returns what was shown."""
    scan = f"{vm.build}/paneltestctl scan --json --state {STATE} --fixture"
    vm.start(f"{scan} 1 'B141EW04 V4' H/W:1A {serial(boot, 1, '0000')}")
    wait_for(lambda: fixtures(vm)[0]["phase"] == "backlight", "the backlight")
    client = vm.start(f"for n in $(seq -w 1000); do {scan} 2 'B141EW04 V6' H/W:0A "
                      f"{serial(boot, 2, '$n')} || true; done")
    wait_for(lambda: len(lines_of(client.poll().stdout)) >= 3, "some verdicts")
    # A slow disk is still at a write when the news of it has come out of the guest.
    vm.monitor("block_set_io_throttle", device="virtio0", iops_wr=SLOW_WRITES_PER_S,
               **dict.fromkeys(["bps", "bps_rd", "bps_wr", "iops", "iops_rd"], 0))
    goal = writes(vm)[0] + more_writes
    wait_for(lambda: (now := writes(vm))[0] >= goal and now[1] > 0, "a write")
    shown = client.poll().stdout
    vm.cut_power()
    return lines_of(shown)


def assert_intact(vm, copy):
    """By another client, before the product has had a chance to repair anything."""
    copy.mkdir()
    for name in ("results.db", "results.db-wal"):
        (copy / name).write_bytes(vm.path(f"{STATE}/{name}").read_bytes())
    with contextlib.closing(sqlite3.connect(copy / "results.db")) as store:
        assert store.execute("PRAGMA integrity_check").fetchall() == [("ok",)]


def assert_nothing_is_lost(vm, shown, boots):
    records = lines_of(vm.ctl("results", "--state", STATE, "--json", status=0).stdout)
    by_serial = {record["serial"]: record for record in records}
    assert len(by_serial) == len(records)
    for record in shown:
        assert by_serial.get(record["serial"]) == record, f"{record['serial']} is lost"
    for boot in range(boots):
        cut = by_serial[serial(boot, 1, "0000")]
        assert (cut["verdict"], cut["code"]) == ("aborted", "aborted.interrupted")
    return records


def assert_all_are_delivered(vm, records):
    wait_for(lambda: not json.loads(vm.ctl("mes", "status", "--state", STATE, "--json").stdout)
             [0]["waiting"], "delivery")
    for record in records:
        file = vm.path("/mnt/mes/{serial}_{id}.json".format(**record))
        assert json.loads(file.read_text()) == record


def test_every_shown_verdict_survives_and_the_cut_test_is_aborted(tmp_path):
    disk, profiles, shown = tmp_path / "disk.img", tmp_path / "panels", []
    call("mke2fs", "-q", "-t", "ext4", "-E", "lazy_itable_init=0", disk, "256M")
    write_short_profiles(profiles)
    lingering = profiles / "B141EW04-V4.conf"
    lingering.write_text(lingering.read_text().replace("backlight_settle_ms = { min = 20;",
                                                       "backlight_settle_ms = { min = 60000;"))
    for boot, more_writes in enumerate(CUTS + [None]):
        with VM(modules=["ext4"], disk=disk) as vm:
            vm.run("mount", "-t", "ext4", "/dev/vda", "/mnt")
            if boot:
                assert_intact(vm, tmp_path / f"copy-{boot}")
            start_service(vm, profiles)
            records = assert_nothing_is_lost(vm, shown, boot)
            if more_writes:
                shown += work_until_cut(vm, boot, more_writes)
            else:
                assert_all_are_delivered(vm, records)
    assert any(record["verdict"] == "pass" for record in shown)
