"""The service as operators, scripts and systemd see it."""
import json
import os
import signal
import stat
import subprocess

import pytest

from support.bench import Bench, assert_orderly, connect
from support.product import BUILD, EDP, LVDS, PPID, ROOT, SERIAL, children, ctl, wait_for
from support.service import station_file

WITH_BUTTON = ('lines = ["v_edid", "video", "backlight_enable", "hpd", "start"];')


class Client:
    """A raw connection to the control socket."""

    def __init__(self, station):
        self.socket = connect(station.state / "control.sock")
        self.lines = self.socket.makefile()

    def ask(self, **request):
        self.socket.sendall(json.dumps(request).encode() + b"\n")
        return self.next()

    def next(self):
        return json.loads(self.lines.readline())

    def until(self, kind):
        while (event := self.next()).get("event") != kind:
            pass
        return event


def test_scan_waits_for_the_verdict_and_exits_with_it(service):
    station = service()
    shown = [station.json("scan", "--sim-fault", fault, *EDP, status=status)
             for fault, status in [("none", 0), ("idd-high", 1), ("vdd-low", 3)]]
    assert station.records() == shown
    assert station.fixture()["last"]["code"] == "vdd.low"
    wait_for(lambda: "STATUS=1 of 1 fixtures ready; 1 pass, 1 fail, 1 error, 0 aborted"
             in station.notified())


def test_scans_one_by_one_and_nothing_is_inherited(service):
    station = service()
    assert "scan the H/W code" in station.ctl("scan", PPID, status=2).stdout
    assert station.fixture()["label"]["missing"] == "hw_code"
    assert station.json("scan", "1A07G", status=0)["scans"] == [PPID, "1A07G"]
    station.ctl("scan", PPID[:-1] + "3", status=2)
    fixture = station.fixture()
    assert (fixture["state"], fixture["label"]["hw_code"], fixture["last"]) == ("scanning", None,
                                                                                None)


def test_half_a_label_expires(service):
    station = service("scan_timeout_s = 0.2;")
    station.ctl("scan", "0A12G", status=2)
    station.await_state("ready")
    assert "not completed in time" in station.fixture()["notice"]


def test_a_scan_during_a_test_is_refused_and_not_queued(service):
    station = service()
    client = Client(station)
    client.ask(command="scan", scans=LVDS, sim_fault="backlight-open")
    assert "is busy" in client.ask(command="scan", scans=EDP)["message"]
    assert "is busy" in client.ask(command="status")["status"]["fixtures"][0]["notice"]
    client.until("result")
    assert station.fixture()["state"] == "ready"
    assert [each["serial"] for each in station.records()] == [PPID]


def test_a_refused_panel_does_not_sit_under_the_last_pass(service):
    station = service()
    station.ctl("scan", *EDP, status=0)
    wait_for(lambda: station.bench().pins_on() == {"pass"})
    station.ctl("scan", "4006381333931", status=2)
    assert station.fixture()["last"] is None
    wait_for(lambda: not station.bench().pins_on())


def test_command_barcodes(service):
    station = service()
    station.ctl("scan", "]C0pt:login:Op 17\r\n", status=0)
    station.ctl("scan", "PT:ORDER:B141EW04 V4:2A", status=0)
    assert station.json("order") == {"model": "B141EW04 V4", "hw_code": "2A"}
    record = station.json("scan", SERIAL, status=0)
    assert (record["operator"], record["hw_code"], record["hw_code_source"]) == ("OP 17", "2A",
                                                                                 "order")
    assert "not of the work order" in station.ctl("scan", PPID, status=2).stderr
    station.ctl("scan", "PT:NOORDER", "PT:LOGOUT", status=0)
    status = station.json("status")
    assert (status["order"], status["operator"]) == (None, None)
    assert "PT:ORDER:model:hw_code" in station.ctl("scan", "PT:ORDER:X", status=2).stderr
    assert "has no H/W 9Z" in station.ctl("order", "B141EW04 V4", "9Z", status=2).stderr


@pytest.mark.parametrize("abort", [{"command": "abort"},
                                   {"command": "scan", "scans": ["PT:ABORT"]}])
def test_abort(service, abort):
    station = service()
    client = Client(station)
    client.ask(command="scan", scans=LVDS, sim_fault="instrument-hang")
    wait_for(lambda: "vdd" in station.bench().rails_on())
    assert client.ask(**abort)["aborted"] == ["1"]
    assert client.until("result")["record"]["code"] == "aborted.request"
    assert_orderly(station.bench().trace())
    assert station.json("abort")["aborted"] == []
    station.ctl("scan", *EDP, status=0)


def test_the_verdict_shows_only_when_it_is_stored_and_the_power_is_off(service):
    station = service()
    watcher = Client(station)
    watcher.ask(command="watch")
    Client(station).ask(command="scan", scans=LVDS, sim_fault="idd-high")
    powered = False
    while (event := watcher.next())["event"] == "status":
        [fixture] = event["status"]["fixtures"]
        powered |= fixture["powered"]
        assert fixture["last"] is None
    assert powered and not station.bench().rails_on() and station.records() == [event["record"]]
    wait_for(lambda: station.bench().trace()[-1][1:] == ("buzzer", 0))
    order = [(pin, level) for _, pin, level in station.bench().trace()]
    assert order[0] == ("busy", 1) and order.index(("fail", 1)) > order.index(("v_edid", 0))


def test_the_start_button(service):
    station = service(fixtures=[WITH_BUTTON])
    bench = station.bench()
    bench.ask("set start 1")
    client = station.scan_in_background(*LVDS)
    wait_for(lambda: station.fixture()["phase"] == "press_start")
    station.ctl("abort", status=0)
    assert "aborted" in client.communicate()[1] and not bench.ever_on()

    bench.ask("set start 0")
    client = station.scan_in_background(*LVDS)
    wait_for(lambda: station.fixture()["phase"] == "press_start")
    assert not bench.ever_on()
    bench.ask("set start 1")
    assert json.loads(client.communicate()[0])["verdict"] == "pass"


def test_eight_fixtures_do_not_wait_for_each_other(service):
    station = service(fixtures=[""] * 7 + [WITH_BUTTON])
    assert "say which fixture" in station.ctl("scan", *LVDS, status=2).stderr
    waiting = station.scan_in_background("--fixture", "8", *LVDS)
    station.await_state("testing", 7)
    clients = [Client(station) for _ in range(7)]
    for number, client in enumerate(clients, 1):
        assert client.ask(command="scan", scans=[f"PT:FIXTURE:{number}", *EDP])["ticket"]
    records = [client.until("result")["record"] for client in clients]
    assert [(each["fixture"], each["verdict"]) for each in records] == [
        (str(number), "pass") for number in range(1, 8)]
    assert station.json("status")["selected"] is None and waiting.poll() is None
    station.ctl("abort", "--fixture", "8", status=0)
    waiting.communicate()


def test_one_client_gets_the_results_of_several_fixtures(service):
    client = Client(service(fixtures=["", ""]))
    client.socket.sendall(b"".join(
        json.dumps({"command": "scan", "fixture": name, "scans": EDP}).encode() + b"\n"
        for name in "12"))
    client.socket.settimeout(20)
    assert {client.until("result")["fixture"] for _ in "12"} == {"1", "2"}


def test_clients_that_forget_to_hang_up_lock_nobody_out(service):
    station = service()
    watcher = Client(station)
    watcher.ask(command="watch")
    forgetful = []
    for _ in range(70):
        forgetful.append(Client(station))
        assert forgetful[-1].ask(command="status")["ok"]
    station.ctl("scan", "PT:LOGIN:A17", status=0)
    assert watcher.until("operator")["name"] == "A17"


@pytest.mark.parametrize("old, new", [("simulated", "simulted"), ('name = "1"', 'name = "2"')])
def test_safe_reaches_a_test_that_an_edited_station_file_no_longer_names(service, lingering, old,
                                                                         new):
    station = service(lingering)
    client = station.scan_in_background(*LVDS)
    wait_for(lambda: "backlight_enable" in station.bench().rails_on())
    station.config.write_text(station.config.read_text().replace(old, new))
    assert "fixture 1 is off" in ctl("safe", "-c", station.config).stdout
    assert_orderly(station.bench().trace())
    assert json.loads(client.communicate()[0])["verdict"] == "aborted"


def test_a_fixture_in_use_is_refused(service):
    station = service()
    assert "in use" in ctl("run", "-c", station.config, *LVDS, status=2).stderr
    rival = subprocess.run([BUILD / "paneltestd", "--config", station.config], text=True,
                           capture_output=True, timeout=60)
    assert rival.returncode == 2 and "in use" in rival.stderr
    station.ctl("scan", *EDP, status=0)


def test_a_device_that_is_missing_makes_its_fixture_wait_for_it(tmp_path, service):
    meter = Bench(tmp_path, "meter")
    station = service(fixtures=[f'instruments = ({{ name = "m"; plugin = "sim"; options = '
                                f'{{ socket = "{meter.socket}"; }}; }});'
                                'waive = ["vdd", "vdd_rise", "ripple", "inrush", "idd", '
                                '"vdd_fall", "lamp_current", "lamp_frequency"];', ""])
    assert "is not ready: instrument m" in station.ctl("scan", "-f", "1", *LVDS, status=2).stderr
    station.ctl("scan", "-f", "2", *EDP, status=0)
    process = subprocess.Popen([BUILD / "paneltest-bench", meter.socket, meter.trace_file])
    try:
        station.await_state("ready")
        station.ctl("scan", "-f", "1", *LVDS, status=0)
    finally:
        process.terminate()
        process.wait()


@pytest.mark.parametrize("name", ["paneltest-keeper", "paneltest-host"])
def test_a_helper_that_dies_between_tests_costs_no_panel(service, name):
    station = service()
    victim = children(station.process.pid, name)[0]
    os.kill(victim, signal.SIGKILL)
    wait_for(lambda: victim not in children(station.process.pid, name))
    station.ctl("scan", *EDP, status=0)


def test_reload_takes_effect_between_tests(service):
    station = service()
    client = Client(station)
    client.ask(command="scan", scans=LVDS, sim_fault="lamp-slow")
    station.config.write_text(station_file(fixtures=["", ""]).replace('"test"', '"renamed"'))
    station.ctl("reload", status=0)
    record = client.until("result")["record"]
    assert (record["verdict"], record["station"]) == ("pass", "test")
    station.await_state("ready")
    assert [station.json("scan", "-f", name, *EDP, status=0)["station"] for name in "12"] == [
        "renamed"] * 2

    station.config.write_text(station_file())
    station.process.send_signal(signal.SIGHUP)
    wait_for(lambda: len(station.json("status")["fixtures"]) == 1)


@pytest.mark.parametrize("old, new, reason", [
    ("simulated", "simulted", "did you mean simulated?"),
    ('"state"', '"elsewhere"', "only with a restart"),
    ("simulated = true;", 'simulated = true; instruments = ({ name = "m"; plugin = "nope"; });'
     'waive = ["vdd", "vdd_rise", "ripple", "inrush", "idd", "vdd_fall"];', "nope.so"),
])
def test_a_bad_reload_keeps_the_old_configuration(service, old, new, reason):
    station = service()
    station.config.write_text(station.config.read_text().replace(old, new))
    assert reason in station.ctl("reload", status=2).stderr
    station.ctl("scan", *EDP, status=0)


def test_the_loop_feeds_the_watchdog(service):
    station = service(env={"WATCHDOG_USEC": "200000"})
    wait_for(lambda: station.notified().count("WATCHDOG=1") >= 3)


def test_the_socket_is_closed_to_others(service):
    assert stat.S_IMODE((service().state / "control.sock").stat().st_mode) == 0o660


def test_bad_clients_harm_nobody(service):
    station = service()
    silent = [connect(station.state / "control.sock") for _ in range(80)]
    oversized, confused, deaf = Client(station), Client(station), Client(station)
    oversized.socket.sendall(b"x" * 20000)
    assert "16 KiB" in oversized.next()["message"]
    for line in [b"\xff\xfe", b"[]", b'{"command": 7}', b'{"command": "scan", "scans": [1]}',
                 b'{"command": "scan", "scans": "x"}', b'{"command": "abort", "fixture": 1}']:
        confused.socket.sendall(line + b"\n")
        assert confused.next()["ok"] is False
    with pytest.raises((BrokenPipeError, ConnectionResetError)):
        for _ in range(1000):
            deaf.socket.sendall(b'{"command": "status"}\n' * 100)
    station.ctl("scan", *EDP, status=0)
    assert silent[0].recv(1) == b""


def test_watch(service):
    station = service()
    watch = subprocess.Popen([BUILD / "paneltestctl", "watch", "--state", station.state],
                             stdout=subprocess.PIPE, text=True)
    assert "SIMULATED" in watch.stdout.readline()
    station.ctl("scan", *EDP, status=0)
    station.stop()
    output = watch.communicate()[0]
    assert "powered: do not unplug" in output and "PASS" in output and watch.returncode == 0


def test_without_a_service(tmp_path):
    assert "not running" in ctl("status", "--state", tmp_path, status=3).stderr


def test_the_demo(tmp_path):
    output = subprocess.run([ROOT / "scripts/demo", BUILD, "--once"], cwd=tmp_path, check=True,
                            capture_output=True, text=True, timeout=120).stdout
    assert "PASS" in output and "that of H/W 1A" in output and "ERROR" in output
