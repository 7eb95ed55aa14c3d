"""The ina2xx, iio and hwmon plugins on a real kernel, whose own drivers vouch for the chip."""
import contextlib
import json
import signal
import statistics

import pytest

from support.bench import assert_orderly
from support.bridge import ADAPTER, Bridge, station, wiring
from support.instruments import driver_argv, fixture_keys, instrument, outcomes, refusal
from support.product import BUILD, LVDS, ROOT, measurements, wait_for
from support.vm import VM

pytestmark = pytest.mark.xdist_group("shunt_monitors")
needs_iio = pytest.mark.skipif(not (BUILD / "plugins/iio.la").exists(), reason="built without iio")

SHUNT_OHM = 0.02
VDD_V = 3.3
IDLE_A = 0.331 * 0.4
INA226 = dict(chip="ina226", adapter=ADAPTER)


@pytest.fixture(scope="module")
def rig():
    with VM() as vm:
        bridge = Bridge(vm)
        for address, name in ((0x40, "Ina226"), (0x41, "Ina228")):
            bridge.add_device(address, ROOT / "tests/vm/ina2xx.py", name, shunt_ohm=SHUNT_OHM)
        yield bridge


@pytest.fixture
def bridge(rig):
    yield rig
    rig.ask("set vdd 0")
    rig.ask("fault none")
    rig.clear_trace()


def drive(bridge, plugin, /, *commands, **options):
    return outcomes(bridge.vm.run(*driver_argv(plugin, **options),
                                  stdin="\n".join(("connect", *commands)) + "\n"))


@contextlib.contextmanager
def kernel_driver(bridge, module, chip, address):
    adapter = f"/sys/bus/i2c/devices/i2c-{bridge.bus}"
    bridge.vm.run(f"modprobe {module}; echo {chip} {address} >{adapter}/new_device")
    try:
        yield f"/sys/bus/i2c/devices/{bridge.bus}-{address:04x}"
    finally:
        bridge.vm.run(f"echo {address} >{adapter}/delete_device")


def read_ours(bridge):
    bridge.ask("set vdd 1")
    identity, shunt, bus = drive(bridge, "ina2xx", "read shunt", "read bus", **INA226)
    assert identity == f"INA226 at 0x40 on {bridge.i2c}"
    assert (shunt / SHUNT_OHM, bus) == pytest.approx((IDLE_A, VDD_V), rel=0.01)
    return shunt, bus


def test_ina228_identity_and_overflow(bridge):
    bridge.ask("set vdd 1")
    _, shunt, bus = drive(bridge, "ina2xx", "read shunt", "read bus", chip="ina228",
                          adapter=bridge.i2c, address=0x41)
    assert (shunt / SHUNT_OHM, bus) == pytest.approx((IDLE_A, VDD_V), rel=0.01)
    assert "does not answer" in refusal(drive(bridge, "ina2xx", **INA226, address=0x44)[0])
    assert "is no INA226" in refusal(drive(bridge, "ina2xx", **INA226, address=0x41)[0])
    bridge.add_device(0x42, ROOT / "tests/vm/ina2xx.py", "Ina226", shunt_ohm=1)
    assert "overflows" in refusal(drive(bridge, "ina2xx", "read shunt", **INA226, address=0x42)[1])


def test_a_panel_is_tested_with_an_ina226(bridge):
    keys = fixture_keys(
        [instrument("monitor", "ina2xx", "timeout_ms = 60000;", **INA226)],
        ["vdd_rise", "ripple", "inrush", "vdd_fall", "lamp_current", "lamp_frequency"],
        vdd='instrument = "monitor"; channel = "bus";',
        idd=f'instrument = "monitor"; channel = "shunt"; shunt_ohm = {SHUNT_OHM};',
        vdd_waveform=None, idd_waveform=None, lamp_current=None, lamp_frequency=None)
    bridge.vm.path("/run/station.conf").write_text(station(wiring() + keys))

    def run(status):
        return json.loads(bridge.vm.ctl("run", "-c", "/run/station.conf", "--state", "/run/state",
                                        "--json", *LVDS, status=status).stdout)

    assert measurements(run(0))["idd"]["value"] == pytest.approx(331, rel=0.01)
    bridge.ask("fault short")
    assert run(1)["code"] == "idd.short"
    assert_orderly(bridge.trace())


def test_hwmon(bridge):
    bridge.ask("set vdd 1")
    bridge.add_device(0x67, ROOT / "tests/vm/ina2xx.py", "Ltc4151", shunt_ohm=0.1)
    with kernel_driver(bridge, "ltc4151", "ltc4151", 0x67):
        identity, *values, _, off = drive(
            bridge, "hwmon", "read in1", "read curr1", f"bench {bridge.socket} set vdd 0",
            "read in1", name="ltc4151", wait_ms=200)
    assert identity == f"hwmon ltc4151 at {bridge.bus}-0067"
    # The driver takes the shunt for a milliohm.
    assert values == pytest.approx([VDD_V, IDLE_A * 100], rel=0.01) and off == 0


@needs_iio
@pytest.mark.parametrize("uri", ["local:", "ip:127.0.0.1"])
def test_the_iio_driver_agrees_and_streams(bridge, uri):
    vm = bridge.vm
    shunt, bus = read_ours(bridge)
    with contextlib.ExitStack() as stack:
        device = stack.enter_context(kernel_driver(bridge, "ina2xx-adc", "ina226", 0x40))
        assert "a kernel driver has it" in refusal(drive(bridge, "ina2xx", **INA226)[0])
        raw, scale = map(float, vm.run(f"cd {device}/iio:device*; "
                                       "cat in_voltage0_raw in_voltage0_scale").stdout.split())
        assert raw * scale / 1000 == pytest.approx(shunt, rel=0.015)
        if uri != "local:":
            # Asked to leave, it would first wait a minute for Avahi.
            stack.callback(vm.start("exec /usr/sbin/iiod").stop, signal.SIGKILL)
            wait_for(lambda: ":76DF " in vm.path("/proc/net/tcp6").read_text(), "iiod's port")
        on, off = (f"bench {bridge.socket} set vdd {level}" for level in (1, 0))
        arm = "arm {} 1 0.4 1 0.2 voltage1 -1 5 voltage0 -0.01 0.05"
        *done, missed = drive(
            bridge, "iio", "read voltage0", "read voltage1", "connect",
            arm.format("falling"), off, "fetch 0",
            arm.format("rising"), on, "read voltage1", "fetch 0", "fetch 1",
            arm.format("rising"), "fetch 0",
            uri=uri, device="ina226", rate_hz=7, averages=4, signed="true",
            attributes="allow/async_readout=1, oversampling/ratio=64")
    assert not [f"{i}: {each}" for i, each in enumerate(done) if isinstance(each, OSError)]
    identity, *values, _, _, _, fall, _, _, late, vdd, idd, _ = done
    assert identity == f"ina226 (iio:device0) on {uri}"
    assert values == pytest.approx([shunt, bus], rel=0.015) and late == pytest.approx(bus, rel=0.01)
    trigger = round(-vdd["start_s"] / vdd["interval_s"])
    assert max(vdd["samples"][:trigger]) < 1 < min(vdd["samples"][trigger:])
    assert vdd["interval_s"] == pytest.approx(64 * 2.2e-3, rel=0.3)
    assert idd["samples"][:trigger] == pytest.approx([0] * trigger, abs=1e-4)
    assert statistics.mean(idd["samples"][-5:]) == pytest.approx(shunt, rel=0.015)
    assert (fall["samples"][0], fall["samples"][-1]) == pytest.approx((bus, 0), abs=0.02)
    assert "no trigger came" in refusal(missed)
