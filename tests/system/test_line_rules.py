"""The line rules decide before any power, say why, and leave a trace."""
import json
from datetime import datetime, timedelta

import pytest

from support.product import LVDS, PPID, ctl, wait_for
from support.receiver import HANG_UP, Receiver
from support.records import a_record, seed
from support.service import Service

GOOD, BAD = PPID[:-4] + "0001", PPID[:-4] + "0002"
REFERENCES = f'''rules = {{ references = ({{ serial = "{GOOD.lower()}"; expect = "pass"; }},
    {{ serial = "{BAD}"; expect = "edid.blank"; }}); }};'''


def scan(station, fault="no-panel", serial=PPID, *more, **kwargs):
    return station.json("scan", "--sim-fault", fault, serial, LVDS[1], *more, **kwargs)


def refusals(station, count, *options):
    def all_there():
        lines = station.ctl("results", "--refused", "--json", *options).stdout.splitlines()
        return len(lines) == count and list(map(json.loads, lines))

    return wait_for(all_there, "the refusals")


def ask(mes, more=""):
    return f'rules = {{ ask = {{ url = "{mes.url}"; {more} }}; }};'


def test_only_a_clear_yes_from_the_mes_lets_a_panel_be_powered(service):
    with Receiver() as mes:
        station = service(ask(mes, 'unreachable = "allow"; timeout_s = 60;'))
        station.ctl("scan", "PT:LOGIN:A17", status=0)
        noes = [((200, {"allow": False, "message": "not through aging yet"}), "aging yet"),
                ((503, {"allow": False}), "refuses this panel"), ((404, "unknown"), "404: unknown"),
                ((200, "<html>log in</html>"), "log in"), ((200, {"allow": "no"}), "refuses"),
                ((403, {"allow": True}), "403"), ((200, '{"allow": true}\0no'), "not text"),
                ((200, '{"allow": true}' + " " * 70000 + "no"), "limit of 64 KiB")]
        for answer, complaint in noes:
            mes.answer = lambda request: answer
            assert complaint in station.ctl("scan", *LVDS, status=2).stderr
        assert station.bench().ever_on() == set() and station.records() == []
        assert mes.requests[0].json() == {
            "station": "test", "fixture": "1", "operator": "A17", "simulated": True,
            "serial": PPID, "model": "B141EW04 V6", "hw_code": "0A", "plan": "production"}
        assert {(each["code"], each["serial"], each["operator"])
                for each in refusals(station, len(noes))} == {("rule.mes_refused", PPID, "A17")}

        mes.answer = lambda request: (200, {"allow": True})
        assert "warnings" not in scan(station, status=1)
        for mes.answer in (lambda request: 503, lambda request: HANG_UP):
            record = scan(station, status=1)
            assert [each["code"] for each in record["warnings"]] == ["rule.mes_unreachable"]
            assert station.fixture()["warnings"] == record["warnings"]


def test_an_mes_that_is_down_or_silent_refuses_by_default(service):
    with Receiver(listening=False) as mes:
        station = service(ask(mes, "timeout_s = 0.1;"))
        assert "cannot be asked" in station.ctl("scan", *LVDS, status=2).stderr
        mes.answer = mes.hang
        mes.listen()
        assert "cannot be asked" in station.ctl("scan", *LVDS, status=2).stderr
    assert station.bench().ever_on() == set()
    assert refusals(station, 2)[1]["code"] == "rule.mes_unreachable"


def test_an_abort_ends_the_wait_and_a_late_yes_is_not_the_next_panel_s(service):
    with Receiver() as mes:
        mes.answer = lambda request: mes.released.wait() and (200, {"allow": True})
        station = service(ask(mes, 'timeout_s = 600; unreachable = "allow";'))
        with station.scan_in_background(*LVDS) as waiting:
            wait_for(lambda: mes.requests, "the question")
            station.ctl("abort", status=0)
            assert waiting.wait() == 2
        mes.answer = lambda request: (200, {"allow": False})
        mes.released.set()
        station.ctl("scan", *LVDS, status=2)
    assert station.bench().ever_on() == set()


def test_retests_are_capped_but_station_errors_are_free(service):
    station = service("rules = { max_retests = 1; };")
    seed(station.config, [a_record(PPID, verdict, "a.b", simulated=True)
                          for verdict in ("fail", "error", "aborted")] + [a_record(PPID, "fail")])
    scan(station, status=1)
    assert "limit of retests is 1" in station.ctl("scan", *LVDS, status=2).stderr
    scan(station, serial=GOOD, status=1)
    assert refusals(station, 1, "--serial", PPID)[0]["code"] == "rule.retests"


def test_a_serial_that_has_passed_gets_a_warning(service):
    station = service("rules = { warn_passed_before = true; };")
    seed(station.config, [a_record(PPID, simulated=True)])
    [warning] = scan(station, status=1)["warnings"]
    assert warning["code"] == "rule.passed_before" and station.fixture()["warnings"] == [warning]
    assert "warnings" not in scan(station, serial=GOOD) and station.fixture()["warnings"] == []


def test_a_run_of_fails_stops_one_fixture_until_it_is_resumed(service):
    station = service("rules = { stop_after_fails = 2; };", fixtures=("", ""))
    seed(station.config, [a_record("A", "fail", "edid.no_answer"), a_record("B")])
    for fault in ("no-panel", "edid-blank", "no-panel", "no-panel"):
        scan(station, fault, PPID, "-f", "1", status=1)
    station.await_state("not_ready")
    station.stop()
    station.start()
    assert station.fixture()["stopped"]
    complaint = station.ctl("scan", "-f", "1", *LVDS, status=2).stderr
    assert "2 fails in a row with edid.no_answer" in complaint and "PT:RESUME" in complaint
    assert refusals(station, 1)[0]["code"] == "rule.stopped"
    scan(station, "no-panel", PPID, "-f", "2", status=1)

    for resume in (["scan", "PT:RESUME"], ["resume"]):
        station.ctl(*resume, "-f", "1", status=0)
        for _ in range(2):
            scan(station, "no-panel", PPID, "-f", "1", status=1)
        station.await_state("not_ready")


def test_real_and_simulated_tests_have_their_own_run_of_fails(tmp_path):
    station = Service(tmp_path, "rules = { stop_after_fails = 2; };")
    seed(station.config, [a_record(verdict="fail", code="a.b", simulated=True), a_record(),
                          a_record(verdict="fail", code="a.b", simulated=True)])
    assert "2 fails in a row" in ctl("run", "--config", station.config, *LVDS, status=2).stderr


def test_run_keeps_the_rules_too(tmp_path):
    station = Service(tmp_path, "rules = { stop_after_fails = 1; };")
    run = ("run", "--config", station.config, "--sim-fault", "no-panel", *LVDS)
    ctl(*run, status=1)
    assert "stopped after 1" in ctl(*run, status=2).stderr
    assert refusals(station, 1)[0]["code"] == "rule.stopped"
    ctl("resume", "--config", station.config, status=0)
    ctl(*run, status=1)


def test_each_shift_starts_with_both_reference_panels(service):
    station = service(f'shifts = ["{datetime.now() - timedelta(hours=6):%H:%M}"];' + REFERENCES)
    assert "known-good" in station.fixture()["due"]
    assert "known-good" in station.ctl("scan", *LVDS, status=2).stderr
    assert scan(station, "no-panel", GOOD)["reference"] == {"expect": "pass", "met": False}
    assert scan(station, "none", GOOD, status=0)["reference"]["met"]
    assert "known-bad" in station.fixture()["due"]
    assert not scan(station, "no-panel", BAD, status=1)["reference"]["met"]

    missed = scan(station, "none", BAD, status=3)
    assert (missed["code"], missed["reference"]["met"]) == ("reference.passed", False)
    assert BAD in station.ctl("scan", *LVDS, status=2).stderr
    assert scan(station, "edid-blank", BAD, status=1)["reference"]["met"]
    assert station.fixture()["due"] is None
    scan(station, status=1)
    assert [group["tests"] for group in station.json("report")["groups"]] == [1]
    assert {each["code"] for each in refusals(station, 2)} == {"rule.reference_due"}


def test_a_scan_that_is_not_understood_is_kept_as_text(service):
    station = service()
    station.ctl("scan", "'); DROP TABLE tests; --", status=2)
    station.ctl("scan", "X" * 3000, status=2)
    station.stop()
    first, second = refusals(station, 2, "--since", "1h")
    assert (first["code"], first["scans"]) == ("scan.refused", ["'); DROP TABLE tests; --"])
    assert second["scans"] == ["X" * 512]
    assert station.ctl("results", "--refused", "--until", "1h", status=0).stdout == ""


@pytest.mark.parametrize("settings, complaint", [
    ('shifts = ["6 am"];', "06:00"),
    ('rules = { references = ({ serial = "A"; expect = "pass"; }); };', "one that fails"),
    ('rules = { references = ({ serial = "A"; expect = "fail"; }); };', "the code"),
    ("rules = { max_retest = 1; };", "max_retests")])
def test_a_mistake_in_the_rules_is_named(tmp_path, settings, complaint):
    done = ctl("check", "--config", Service(tmp_path, settings).config, status=2)
    assert complaint in done.stdout + done.stderr
