"""The operator moves the probe and judges the picture: by request, barcode, button and terminal."""
import json
import time

import pytest

from support.bench import assert_orderly, connect
from support.plans import PROFILES, next_prompt, quick_profiles, run, write_station
from support.product import LVDS, ctl, measurements, step, wait_for

MOVED_PROBE = "probes = {};"
VISUAL = 'visual = { plan = "production"; patterns = ["white", "grey-64"]; };'
BUTTON = 'lines = ["video", "backlight_supply", "pwm", "backlight_enable", "start"];'


def request(station, **fields):
    with connect(station.state / "control.sock") as control, control.makefile() as replies:
        control.sendall(json.dumps(fields).encode() + b"\n")
        return json.loads(replies.readline())


def verdict_of(scan):
    record = json.loads(scan.communicate(timeout=60)[0])
    return record, f"{record['verdict']} {record['code']}".strip()


def test_one_probe_is_led_from_point_to_point(service, tmp_path):
    quick_profiles(tmp_path)
    station = service(PROFILES, [MOVED_PROBE])
    scan = station.scan_in_background("--plan", "audit", "--sim-fault", "uneven", *LVDS)
    prompts = [None]
    for _ in range(17):
        prompts.append(next_prompt(station, prompts[-1]))
        station.bench().ask(f"probe {prompts[-1]['point']}")
        assert not request(station, command="answer", prompt=prompts[-1]["id"] - 1)["ok"]
        assert request(station, command="answer", prompt=prompts[-1]["id"])["ok"]
    record, verdict = verdict_of(scan)
    assert verdict == "fail uniformity_5.high"
    assert measurements(record)["uniformity_5"]["value"] == pytest.approx(1.5, abs=0.001)
    assert sorted(each["point"] for each in prompts[1:]) == list(range(1, 18))
    assert [(each["number"], each["count"]) for each in prompts[1:]] == [
        (number, 17) for number in range(1, 18)]
    assert "point 6: 10 mm from the left, 10 mm from the top" in prompts[5]["text"]


def test_judgement_by_barcode_on_whichever_fixture_asks(service, tmp_path):
    quick_profiles(tmp_path, VISUAL)
    station = service(PROFILES, ["", ""])
    assert "asked nothing" in station.ctl("answer", "-f", "2", status=2).stderr
    scan = station.scan_in_background("-f", "2", *LVDS)
    first = next_prompt(station, index=1)
    assert "Look at the white pattern" in station.ctl("status").stdout
    wait_for(lambda: station.ctl("scan", "PT:OK").returncode == 0)
    assert next_prompt(station, first, 1)["pattern"] == "grey-64"
    wait_for(lambda: "can be bright-dot" in station.ctl("answer", "moire", status=2).stderr)
    station.ctl("scan", "PT:DEFECT:MURA", status=0)
    record, verdict = verdict_of(scan)
    assert verdict == "fail visual.mura"
    assert record["visual"] == [{"pattern": "white", "defect": None},
                                {"pattern": "grey-64", "defect": "mura"}]


def test_a_tap_confirms_and_a_long_press_rejects(service, tmp_path):
    quick_profiles(tmp_path, VISUAL)
    station = service(PROFILES, [BUTTON])
    bench = station.bench()
    scan = station.scan_in_background(*LVDS)
    wait_for(lambda: station.fixture()["phase"] == "press_start")
    bench.ask("set start 1")
    first = next_prompt(station)
    # The press that started the test is no answer.
    bench.ask("set start 0")
    time.sleep(0.2)
    assert station.fixture()["prompt"] == first

    def tap():
        for level in (1, 0):
            bench.ask(f"set start {level}")
            time.sleep(0.15)
        return station.fixture().get("prompt") != first

    wait_for(tap)
    next_prompt(station, first)
    bench.ask("set start 1")
    assert verdict_of(scan)[1] == "fail visual.unspecified"


def test_drumming_on_the_button_confirms_no_picture_unseen(service, tmp_path):
    quick_profiles(tmp_path, VISUAL.replace('"white"', '"white", "red", "green", "blue"'))
    station = service(PROFILES, [BUTTON])
    bench = station.bench()
    scan = station.scan_in_background(*LVDS)

    def tap():
        for level in (1, 0):
            bench.ask(f"set start {level}")
            time.sleep(0.06)
        return scan.poll() is not None

    wait_for(tap)
    assert verdict_of(scan)[1] == "pass"
    assert_orderly(bench.trace(), [(("backlight_enable", 1), ("backlight_enable", 0), 5 * 250)])


@pytest.mark.parametrize("keys, act, expect", [
    ("prompt_timeout_s = 1.5; lease_ms = 1000;", lambda station: None, "aborted aborted.prompt"),
    ("", lambda station: station.bench().ask("set lid 0"), "aborted aborted.lid"),
    ("", lambda station: station.ctl("abort", status=0), "aborted aborted.request"),
])
def test_an_unanswered_prompt_ends_with_the_power_off(service, tmp_path, keys, act, expect):
    quick_profiles(tmp_path)
    station = service(PROFILES, [MOVED_PROBE + keys])
    scan = station.scan_in_background("--plan", "audit", *LVDS)
    if not keys:
        assert "Keep the lid closed" in next_prompt(station)["text"]
    act(station)
    record, verdict = verdict_of(scan)
    assert verdict == expect and step(record, "luminance")["code"] == "not_reached"
    assert_orderly(station.bench().trace(), [])
    assert "prompt" not in station.fixture()


@pytest.mark.parametrize("typed, expect", [
    ("\nok\r\n", "pass"),
    ("PT:OK\nnonsense\npt:defect:dark-dot\n", "fail visual.dark-dot"),
    ("\nPT:DEFECT:\n" + "x" * 500 + "\n", "aborted aborted.prompt"),
    ("\nOK" + " " * 126 + "mura\n", "aborted aborted.prompt"),
    ("", "aborted aborted.prompt"),
])
def test_run_asks_on_the_terminal(tmp_path, typed, expect):
    quick_profiles(tmp_path, VISUAL)
    run(write_station(tmp_path), *LVDS, input=typed, expect=expect)


def test_check_warns_of_a_moved_probe_under_a_lid(tmp_path):
    output = ctl("check", "--config", write_station(tmp_path, MOVED_PROBE), status=0).stdout
    assert "an open lid aborts the test" in output
