"""No result is lost: not to the disk, a crash, retention, another version or the clock."""
import copy
import json
import os
import resource
import shutil
import sqlite3
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import datetime, timedelta
from pathlib import Path

import jsonschema
import pytest

from support.product import BUILD, EDP, LVDS, ROOT, ctl, ctl_json, stored, wait_for
from support.receiver import Receiver, sink, sinks
from support.records import a_record, ids, seed, stamp
from support.schema import assert_valid
from support.service import Service, station_file

VERSION_1 = ROOT / "tests/store/results-v1.db"


def sql(path, statement):
    with closing(sqlite3.connect(path, isolation_level=None)) as database:
        return database.execute(statement).fetchall()


def days_ago(days):
    return stamp(datetime.now() - timedelta(days=days))


@pytest.mark.parametrize("fault, scans, verdict", [
    ("none", LVDS, "pass"), ("none", EDP, "pass"), ("edid-bitflip", LVDS, "fail"),
    ("inrush-high", LVDS, "fail"), ("instrument-crash", LVDS, "error")])
def test_records_keep_the_schema(fault, scans, verdict):
    record = ctl_json("run", "--sim", "--sim-fault", fault, *scans)
    assert record["verdict"] == verdict
    assert_valid(record)

    with_more = copy.deepcopy(record)
    with_more["steps"][0]["colour"] = "red"
    lying = {**record, "verdict": "fail" if verdict == "pass" else "pass", "code": ""}
    for wrong in (with_more, lying, {**record, "colour": "red"}, {**record, "id": "7"}):
        with pytest.raises(jsonschema.ValidationError):
            assert_valid(wrong)


@pytest.mark.parametrize("fixture_stays", [True, False])
def test_a_test_cut_short_becomes_aborted_and_is_delivered(service, tmp_path, fixture_stays):
    (tmp_path / "drop").mkdir()
    station = service(sinks(sink(type="file", directory="drop", format="json")))
    with station.scan_in_background("--plan", "endurance", *LVDS):
        wait_for(lambda: "vdd" in station.bench().rails_on(), "power")
        station.kill()
    assert station.records() == []
    if not fixture_stays:
        station.config.write_text(station.config.read_text().replace('"1"', '"other"'))
    station.start()
    [record] = wait_for(station.records, "the recovery")
    assert (record["verdict"], record["code"]) == ("aborted", "aborted.interrupted")
    assert_valid(record)
    [file] = wait_for(lambda: list(tmp_path.glob("drop/*.json")), "the delivery")
    assert json.loads(file.read_text()) == record


def test_several_processes_can_make_one_store_at_once(tmp_path):
    station = Service(tmp_path)
    with ThreadPoolExecutor(8) as pool:
        made = list(pool.map(lambda _: seed(station.config, [a_record()])[0], range(8)))
    assert sorted(ids(station.records())) == sorted(ids(made))
    assert sql(station.state / "results.db", "PRAGMA auto_vacuum") == [(2,)]


def limit_files(station, size):
    resource.prlimit(station.process.pid, resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))


def test_no_test_starts_while_writes_fail(service):
    station = service()
    limit_files(station, 2048)
    reply = station.ctl("scan", *LVDS, status=3)
    assert "no test started" in reply.stdout + reply.stderr
    station.await_state("not_ready")
    assert "results cannot be stored" in station.fixture()["reason"]
    assert "results.db" in station.ctl("scan", *LVDS, status=2).stderr
    assert station.bench().ever_on() == set()

    limit_files(station, resource.RLIM_INFINITY)
    station.await_state("ready")
    assert [station.json("scan", *LVDS, status=0)] == station.records()


def test_no_pass_shows_that_could_not_be_written(service):
    station = service()
    with closing(sqlite3.connect(station.state / "results.db", isolation_level=None)) as database:
        database.execute("CREATE TRIGGER refuse BEFORE INSERT ON records WHEN new.record"
                         " LIKE '%\"powered_down\"%' BEGIN SELECT raise(ABORT, 'no room'); END")
    reply = station.ctl("scan", *LVDS, status=3)
    assert "PASS" not in reply.stdout and "no room" in reply.stdout + reply.stderr
    assert station.fixture()["last"]["code"] == "station.store"
    assert "backlight_enable" in station.bench().ever_on()
    assert "pass" not in {pin for _, pin, level in station.bench().trace() if level}
    [record] = wait_for(station.records, "the recovery")
    assert record["verdict"] == "aborted"


def test_a_disk_without_the_free_room_is_full(service):
    station = service("results = { min_free_mb = 100000000; };")
    assert "the disk is full" in station.fixture()["reason"]
    station.config.write_text(station_file())
    station.ctl("reload", status=0)
    assert station.fixture()["state"] == "ready"


def test_nothing_is_written_to_a_deleted_store(service, tmp_path):
    (tmp_path / "drop").mkdir()
    station = service(sinks(sink(type="file", directory="drop")))
    seed(station.config, [a_record(), a_record()])
    wait_for(lambda: station.json("status")["mes"][0]["delivered"] == 2, "the courier")
    for file in station.state.glob("results.db*"):
        file.unlink()
    station.ctl("scan", *LVDS, status=3)
    assert station.bench().ever_on() == set()

    wait_for(lambda: station.ctl("scan", "--sim-fault", "no-panel", *LVDS).returncode == 1)
    [record] = station.records()
    wait_for(lambda: list(tmp_path.glob(f"drop/*{record['id']}.csv")), "the delivery")


def test_a_late_receipt_strikes_nothing_off_a_new_store(service):
    with Receiver() as mes:
        mes.answer = lambda request: mes.released.wait() and 200
        station = service(sinks(sink(url=mes.url, timeout_s=600)))
        old = seed(station.config, [a_record()])
        wait_for(lambda: mes.requests, "the request")
        for file in station.state.glob("results.db*"):
            file.unlink()
        new = seed(station.config, [a_record(), a_record()])
        mes.released.set()
        wait_for(lambda: new[-1]["id"] in mes.taken_ids(), "the delivery")
        assert mes.taken_ids() == ids(old + new)


def test_results_go_out_although_the_bell_is_deleted(service, tmp_path):
    (tmp_path / "drop").mkdir()
    station = service(sinks(sink(type="file", directory="drop")))
    seed(station.config, [a_record()])
    wait_for(lambda: station.json("status")["mes"][0]["delivered"], "the courier")
    (station.state / "results.bell").unlink()
    record = station.json("scan", "--sim-fault", "no-panel", *LVDS, status=1)
    wait_for(lambda: list(tmp_path.glob(f"drop/*{record['id']}.csv")), "the delivery")


@pytest.mark.parametrize("statement, complaint", [
    ("PRAGMA user_version = 2000", "from a newer paneltest"),
    ("PRAGMA application_id = 7", "not a database of paneltest"), (None, "not a database")])
def test_a_strange_database_is_refused_untouched(tmp_path, statement, complaint):
    database = Path(shutil.copyfile(VERSION_1, tmp_path / "results.db"))
    if statement:
        sql(database, statement)
    else:
        database.write_text("serial;verdict\n" * 100)
    before = database.read_bytes()
    assert complaint in ctl("results", "--state", tmp_path, status=2).stderr
    assert complaint in ctl("run", "--sim", "--state", tmp_path, *LVDS, status=3).stderr
    done = subprocess.run([BUILD / "paneltestd", "--demo", "--state", tmp_path], text=True,
                          capture_output=True, timeout=60)
    assert done.returncode == 3 and complaint in done.stderr
    assert database.read_bytes() == before


def test_a_database_of_version_1_opens(tmp_path):
    shutil.copyfile(VERSION_1, tmp_path / "results.db")
    assert sql(tmp_path / "results.db", "PRAGMA user_version") == [(1,)]
    assert [(each["attempt"], each["verdict"]) for each in stored(tmp_path)] == [
        (1, "fail"), (2, "pass"), (1, "error"), (1, "pass")]
    [group, _] = ctl_json("report", "--state", tmp_path)["groups"][::-1]
    assert (group["hw_code"], group["first_pass_yield"], group["final_yield"]) == ("0A", 0, 1)
    assert {each["name"]: each["count"] for each in group["measurements"]}["inrush_peak"] == 2
    [queue] = ctl_json("mes", "status", "--state", tmp_path)
    assert (queue["waiting"], queue["parked"], queue["delivered"]) == (2, 1, 1)
    assert ctl_json("results", "--refused", "--state", tmp_path)["code"] == "scan.refused"

    newest = ctl_json("run", "--sim", "--state", tmp_path, "--sim-fault", "no-panel", *LVDS)
    assert newest["attempt"] == 4
    assert [each["verdict"] for each in stored(tmp_path)[4:]] == ["aborted", "fail"]
    assert sql(tmp_path / "results.db", "PRAGMA journal_mode") == [("wal",)]


def test_a_backup_during_a_test_is_whole(service, tmp_path):
    station = service()
    records = seed(station.config, [a_record(f"S{i}") for i in range(50)])
    (tmp_path / "copy").mkdir()
    target = tmp_path / "copy/results.db"
    with station.scan_in_background(*LVDS) as scan:
        station.ctl("backup", target, status=0)
        assert scan.wait() == 0
    assert os.listdir(target.parent) == ["results.db"]
    assert sql(target, "PRAGMA integrity_check") == [("ok",)]
    assert stored(target.parent)[:50] == records
    assert "left as it is" in station.ctl("backup", target, status=2).stderr
    station.ctl("backup", tmp_path / "missing/copy.db", status=2)


def test_retention_by_age_spares_the_undelivered_and_the_misdated(tmp_path):
    station = Service(tmp_path, sinks(sink(type="file", directory="missing", simulated=False)))
    dropped = [a_record(started=days_ago(50), simulated=True) for _ in range(70)]
    undelivered = a_record(started=days_ago(40))
    dropped.append(a_record(started=days_ago(31), simulated=True))
    young = [a_record(started=days_ago(days), simulated=True) for days in (29, 24, 18, 12, 6, 1)]
    young.insert(5, a_record(started="1970-01-01T00:00:09.000Z", simulated=True))
    seed(station.config, dropped[:60] + [undelivered] + dropped[60:] + young)
    station.config.write_text(station.config.read_text() + "results = { keep_days = 30; };\n")
    try:
        station.start()
        wait_for(lambda: len(station.records()) <= 8, "retention")
    finally:
        station.stop()
    assert station.records() == [undelivered] + young


@pytest.mark.parametrize("tests_since", [0, 2])
def test_a_clock_that_leaps_ahead_makes_no_record_old(tmp_path, tests_since):
    station = Service(tmp_path, "results = { keep_days = 5; };")
    ages = [3007, 3003, 3002, 3001, 3000] + [0] * tests_since
    records = seed(station.config, [a_record(started=days_ago(days)) for days in ages])
    try:
        station.start()
        wait_for(lambda: len(station.records()) < len(records), "retention")
    finally:
        station.stop()
    assert station.records() == records[1:]


def test_retention_by_size_drops_the_oldest_with_their_logs(tmp_path):
    station = Service(tmp_path, "results = { keep_mb = 1; };")
    records = seed(station.config, [a_record(started=days_ago(200 - i), edid="00" * 10000)
                                    for i in range(200)])
    try:
        station.start()
        wait_for(lambda: len(station.records()) < 60, "retention")
        wait_for(lambda: len(list(station.state.glob("log/*.csv"))) < 60, "the logs to follow")
    finally:
        station.stop()
    kept = ids(station.records())
    assert len(kept) > 10 and kept == ids(records)[-len(kept):]
    assert len(list(station.state.glob("log/*.csv"))) == len(kept)
    assert (station.state / "results.db").stat().st_size < 2.5 * 2**20


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can be somebody else")
def test_the_service_s_group_can_use_the_results():
    with tempfile.TemporaryDirectory() as name:
        place = Path(name)
        place.chmod(0o777)
        program = shutil.copy(BUILD / "paneltestctl", place)
        station = Service(place, sinks(sink(type="file", directory="missing")))
        station.state.mkdir(0o750)
        os.chown(station.state, 60001, 60001)
        seed(station.config, [a_record()])

        def call(*words, groups=(60001,)):
            return subprocess.run([program, *words, "--state", station.state], text=True,
                                  capture_output=True, user=60002, group=60002, extra_groups=groups)

        for words in (["results"], ["report"], ["export"], ["backup", place / "copy.db"],
                      ["mes", "status"], ["mes", "resend", "mes", "--all"]):
            done = call(*words)
            assert done.returncode == 0 and done.stdout, (words, done.stderr)
        assert "only the service's group" in call("results", groups=()).stderr
