"""Which plan a panel gets, and the endurance run."""
import json

import pytest

from support.bench import Bench, assert_orderly
from support.plans import PROFILES, quick_profiles, run, waive, write_station
from support.product import EDP, LVDS, ctl, measurements, step, stored, wait_for

ENDURANCE = ("--plan", "endurance", *LVDS)


def shorten(directory, cycles, on_s=0, off_s=0):
    quick_profiles(directory, endurance=f"{{ cycles = {cycles}; on_s = {on_s}; off_s = {off_s}; }}")


def power_ons(bench):
    return [ms for ms, pin, level in bench.trace() if (pin, level) == ("vdd", 1)]


def test_every_nth_panel_of_a_model_is_audited(tmp_path):
    config = write_station(tmp_path, "audit_every = 2;")
    records = [run(config, *LVDS), run(config, *EDP),
               run(config, "--sim-fault", "edid-blank", *LVDS, expect="fail edid.blank"),
               run(config, *LVDS), run(config, *LVDS)]
    # The third failed before its optics, so the fourth takes its place.
    assert [each["plan"] for each in records] == [
        "production", "production", "audit", "audit", "production"]
    assert [each["plan_source"] for each in records[-2:]] == ["interval", "default"]


def test_a_barcode_chooses_the_plan_for_one_panel(service, tmp_path):
    quick_profiles(tmp_path)
    station = service(PROFILES)
    assert "no such plan" in station.ctl("plan", "adit", status=2).stderr
    station.ctl("scan", "PT:PLAN:AUDIT", status=0)
    assert station.fixture()["next_plan"] == "audit"
    assert [station.json("scan", *LVDS)["plan"] for _ in range(2)] == ["audit", "production"]
    station.ctl("plan", "endurance", status=0)
    assert "has no endurance plan" in station.ctl("scan", *EDP, status=2).stderr
    station.ctl("scan", "PT:CLEAR", status=0)
    assert "next_plan" not in station.fixture()


def test_endurance_keeps_its_times_and_gives_one_record(tmp_path):
    shorten(tmp_path, 3, on_s=0.3, off_s=0.2)
    done = ctl("run", "--config", write_station(tmp_path), *ENDURANCE, status=0)
    assert "1 of 3 cycles, 0:00:0" in done.stderr and "[##########......" in done.stderr
    record, = stored(tmp_path / "state")
    assert record["endurance"] == dict(cycles=3, on_s=0.3, off_s=0.2, done=3, resumed_at=0,
                                       resumes=None)
    assert {each["verdict"] for each in record["steps"]} == {"pass"}
    assert record["floor_ms"] == 3 * (1 + 300 + 60 + 10) + 2 * 190 <= record["duration_ms"] + 5
    assert measurements(record)["idd_most"]["value"] == pytest.approx(331, rel=0.02)
    bench = Bench(tmp_path / "state")
    assert len(power_ons(bench)) == 3
    assert_orderly(bench.trace(), [(("vdd", 1), ("backlight_enable", 0), 300),
                                   (("vdd", 0), ("vdd", 1), 200)])
    assert not list((tmp_path / "state").glob("endurance-*"))


def test_endurance_stops_at_the_cycle_that_fails(tmp_path):
    shorten(tmp_path, 5)
    config = write_station(tmp_path)
    record = run(config, "--sim-fault", "wears-out", *ENDURANCE, expect="fail idd.high")
    assert record["message"].startswith("in cycle 3 of 5") and record["endurance"]["done"] == 2
    assert step(record, "idd")["verdict"] == "fail" and record["powered_down"]
    assert len(power_ons(Bench(tmp_path / "state"))) == 3
    assert "no interrupted" in ctl("run", "--config", config, "--plan", "resume", *LVDS,
                                   status=2).stderr


def test_the_edid_is_read_in_every_cycle(service, tmp_path):
    shorten(tmp_path, 30000)
    station = service(PROFILES)
    scan = station.scan_in_background(*ENDURANCE)
    progress = wait_for(lambda: (now := station.fixture().get("endurance")) and now["done"] and now)
    assert progress["cycles"] == 30000 and progress["left_s"] > 29000 * 0.25
    station.bench().ask("fault edid-bitflip")
    assert '"edid.checksum"' in scan.communicate(timeout=60)[0] and scan.returncode == 1


@pytest.mark.parametrize("how", ["kill", "lid"])
def test_an_interrupted_run_goes_on_only_when_told(service, tmp_path, how):
    shorten(tmp_path, 6, off_s=0.3)
    station = service(PROFILES)
    scan = station.scan_in_background(*ENDURANCE)
    wait_for(lambda: len(power_ons(station.bench())) >= 3)
    if how == "kill":
        station.kill()
        wait_for(lambda: not station.bench().socket.exists(), "the end of the bench")
        station.start()
    else:
        station.bench().ask("set lid 0")
    scan.communicate(timeout=60)
    station.bench().ask("set lid 1")
    station.await_state("ready")
    before = len(power_ons(station.bench()))

    assert "choose the plan resume" in station.ctl("scan", *ENDURANCE, status=2).stderr
    assert "can only have the plan restart" in station.ctl(
        "scan", "--plan", "resume", LVDS[0], "1A12G", status=2).stderr
    assert len(power_ons(station.bench())) == before
    station.ctl("scan", "PT:PLAN:RESUME", *LVDS, status=0)
    interrupted, resumed = station.records()
    run_of = resumed["endurance"]
    assert interrupted["verdict"] == "aborted" and run_of["resumes"] == interrupted["id"]
    assert 2 <= run_of["resumed_at"] <= before and run_of["done"] == 6
    assert len(power_ons(station.bench())) - before == 6 - run_of["resumed_at"]


def test_endurance_needs_the_edid_or_the_current(tmp_path):
    config = write_station(tmp_path, waive("edid", "idd"))
    assert "waives both" in ctl("run", "--config", config, *ENDURANCE, status=2).stderr


def test_a_resumed_run_does_not_vouch_for_laxer_cycles(service, tmp_path):
    shorten(tmp_path, 2, off_s=600)
    station = service(PROFILES, [waive("edid"), ""])
    scan = station.scan_in_background("-f", "1", *ENDURANCE)
    wait_for(lambda: station.fixture()["phase"] == "rest")
    station.ctl("abort", "-f", "1", status=0)
    scan.communicate(timeout=60)
    resume = ("--plan", "resume", *LVDS)
    assert "times or checks" in station.ctl("scan", "-f", "2", *resume, status=2).stderr
    station.stop()
    checkpoint, = station.state.glob("endurance-*.json")
    saved = json.loads(checkpoint.read_text())
    # As if the limit had been wider then; and without the rest, which would take too long.
    checkpoint.write_text(json.dumps({**saved, "idd_most_ma": 500,
                                      "test": {**saved["test"], "off_us": 0}}))
    shorten(tmp_path, 2)
    run(station.config, "-f", "1", *resume, expect="fail endurance.high")


def test_a_damaged_checkpoint_is_not_trusted(service, tmp_path):
    shorten(tmp_path, 2, off_s=600)
    station = service(PROFILES)
    scan = station.scan_in_background(*ENDURANCE)
    wait_for(lambda: station.fixture()["phase"] == "rest")
    station.ctl("abort", status=0)
    assert '"aborted.request"' in scan.communicate(timeout=60)[0]
    checkpoint, = station.state.glob("endurance-*.json")
    checkpoint.write_text(checkpoint.read_text().replace('"done":1', '"done":2'))
    station.await_state("ready")
    assert "is damaged" in station.ctl("scan", "--plan", "resume", *LVDS, status=2).stderr
    scan = station.scan_in_background("--plan", "restart", *LVDS)
    wait_for(lambda: '"done":1' in checkpoint.read_text(), "the first cycle of a new run")
    station.ctl("abort", status=0)
    scan.communicate(timeout=60)
