"""Keyboard-mode scanners on real input devices, and the doctor on real chips and adapters."""
import json
import signal

import pytest

from support.product import LVDS, PPID, wait_for
from support.service import station_file
from support.typist import CAPS_LOCK, SHIFT, USB_ID, Typist, strokes
from support.vm import VM

pytestmark = pytest.mark.xdist_group("scanners")

BY_ID = f'usb_id = "{USB_ID.upper()}";'


@pytest.fixture(scope="module")
def vm():
    with VM() as machine:
        yield machine


class Station:
    """A service in the guest."""

    def __init__(self, vm, text):
        self.vm, self.config = vm, vm.path("/run/station/station.conf")
        vm.run("rm", "-rf", "/run/station")
        self.config.write_text(text)
        self.process = vm.start(vm.build / "paneltestd", "--config", self.config)
        wait_for(lambda: "is running" in self.process.poll().stderr, "the service")

    def ask(self, command):
        return json.loads(self.vm.call("ask", "/run/station/state/control.sock",
                                       json.dumps({"command": command})))

    def fixture(self):
        return self.ask("status")["status"]["fixtures"][0]

    def await_scanner(self, state, reason=""):
        def reached():
            scanner = self.ask("status")["status"]["scanners"][0]
            return scanner["state"] == state and reason in (scanner["reason"] or "") and scanner

        return wait_for(reached, f"the scanner to be {state}")

    def await_serial(self):
        return wait_for(lambda: self.fixture()["label"], "a label")["serial"]

    def await_notice(self, part):
        wait_for(lambda: part in (self.fixture()["notice"] or ""), part)

    def wake_ups(self):
        lines = self.vm.run(f"grep ctxt_switches /proc/{self.process.pid}/status").stdout
        return sum(int(line.split()[1]) for line in lines.splitlines())

    def assert_asleep(self):
        self.vm.run("sleep", "0.2")
        before = self.wake_ups()
        self.vm.run("sleep", "2.2")
        assert self.wake_ups() == before


@pytest.fixture
def station(vm):
    started = []

    def start(keys, text=None):
        started.append(Station(vm, text or station_file(
            f'scanners = ({{ name = "gun"; {keys} }});')))
        return started[-1]

    yield start
    for each in started:
        assert each.process.stop().returncode == 0


@pytest.fixture
def plug(vm):
    plugged = []

    def make(**identity):
        plugged.append(Typist(vm, **identity))
        return plugged[-1]

    yield make
    for each in plugged:
        each.unplug()


def test_found_by_usb_id_grabbed_and_read_in_french_despite_caps_lock(vm, plug, station):
    plug(name="Office keyboard", usb_id="046d:c31c")
    plug(name="Barcode Scanner Consumer Control", keys=[113, 114])
    gun = plug()
    bystander = vm.start("sh", "-c", f"exec 3<{gun.node}; echo open >&2; exec cat <&3")
    wait_for(lambda: bystander.poll().stderr)
    service = station(BY_ID + 'layout = "fr";')
    assert service.await_scanner("connected")["device"] == gun.node

    gun.type(f"{PPID}\r", "us")
    service.await_notice("wrong keyboard layout")
    gun.press([[CAPS_LOCK, 1], [CAPS_LOCK, 0]])
    gun.type(f"{PPID}\r{LVDS[1]}\r", "fr")
    last = wait_for(lambda: service.fixture()["last"], "a verdict")
    assert (last["serial"], last["hw_code"]) == (PPID, "0A")

    assert bystander.poll().stdout == ""
    service.process.stop()
    gun.type("x")
    wait_for(lambda: bystander.poll().stdout, "keys to reach other readers again")
    bystander.stop()


def test_replugged_without_a_suffix_and_asleep_in_between(plug, station):
    service = station('device_name = "Barcode*"; suffix = "none"; gap_ms = 400;')
    service.await_scanner("disconnected", 'no keyboard device named "Barcode*"')
    gun = plug()
    service.await_scanner("connected")
    service.assert_asleep()

    gun.press([[SHIFT, 1]])
    gun.unplug()
    service.await_scanner("disconnected", "plug the scanner in")
    service.assert_asleep()

    gun.plug()
    service.await_scanner("connected")
    gun.type(f"{PPID}\x1dB141EW04 V6")
    assert service.await_serial() == PPID


def test_an_overflow_is_refused_and_leaves_no_shift_stuck(vm, plug, station):
    gun = plug()
    service = station(f'path = "{gun.node}";')
    service.await_scanner("connected")
    gun.press(strokes("TW") + [[SHIFT, 1]])
    service.ask("status")
    vm.call("kill", service.process.pid, signal.SIGSTOP)
    gun.press([[SHIFT, 0]] + strokes("1" * 300 + "\r"), pause_s=0)
    vm.call("kill", service.process.pid, signal.SIGCONT)
    service.await_notice("keys were lost")
    gun.type(f"{PPID.lower()}\r")
    assert service.await_serial() == PPID


def test_two_devices_that_fit_are_not_guessed_between(plug, station):
    plug()
    twin = plug()
    service = station(BY_ID)
    service.await_scanner("disconnected", "2 devices fit")
    twin.unplug()
    service.await_scanner("connected")
