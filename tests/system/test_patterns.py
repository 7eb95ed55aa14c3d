"""The picture during a test, and an eDP panel's link."""
import socket
import threading

import pytest

from support.bench import Bench, connect
from support.plans import PROFILES, equipment, quick_profiles, run, waive, write_station
from support.product import EDP, LVDS, ctl, measurements, step

NO_VIDEO = 'lines = ["hpd", "backlight_supply", "pwm", "backlight_enable"];' + waive(
    "video_sequence")


def test_idd_is_measured_on_black_whatever_was_shown_before(service, tmp_path):
    quick_profiles(tmp_path)
    station = service(PROFILES)
    station.bench().ask("show white")
    idd = measurements(station.json("scan", *LVDS, status=0))["idd"]
    assert (idd["value"], idd["pattern"]) == (pytest.approx(331, rel=0.02), "black")


def test_without_a_source_the_record_says_so(tmp_path):
    record = run(write_station(tmp_path, equipment(tmp_path)), *LVDS)
    assert measurements(record)["idd"]["pattern"] == "unknown"
    assert "does not set the picture" in step(record, "idd")["message"]


def generator(path, bench, shown, refuses):
    """Stands between the sim plugin and the bench, and notes the rails at each pattern."""
    listener = socket.socket(socket.AF_UNIX)
    listener.bind(str(path))
    listener.listen()

    def serve():
        with listener, listener.accept()[0] as client, client.makefile() as commands, connect(
                bench.socket) as onward, onward.makefile("rb") as replies:
            for command in commands:
                if command.startswith("show"):
                    shown.append((command.split()[1], bench.rails_on() - {"video", "v_edid"}))
                onward.sendall(b"nonsense\n" if command == f"show {refuses}\n" else
                               command.encode())
                client.sendall(replies.readline())

    threading.Thread(target=serve, daemon=True).start()
    return f'{{ name = "source"; plugin = "sim"; options = {{ socket = "{path}"; }}; }}'


@pytest.mark.parametrize("keys, args, refuses, expect, patterns", [
    ("", LVDS, None, "pass", [("black", set())]),
    (NO_VIDEO, LVDS, None, "pass", [("off", set()), ("black", {"vdd"}), ("off", {"vdd"})]),
    ("", EDP, None, "pass", [("off", set()), ("black", {"vdd"}), ("off", set())]),
    (NO_VIDEO, ("--sim-fault", "idd-high", *LVDS), None, "fail idd.high",
     [("off", set()), ("black", {"vdd"}), ("off", set())]),
    ("", LVDS, "black", "error instrument.error", [("black", set())]),
])
def test_when_the_source_runs(tmp_path, tmp_path_factory, keys, args, refuses, expect, patterns):
    bench, shown = Bench(tmp_path / "state"), []
    source = generator(tmp_path_factory.mktemp("g") / "s", bench, shown, refuses)
    config = write_station(tmp_path, keys + equipment(tmp_path, source, pattern="source:pattern"))
    run(config, *args, expect=expect)
    assert shown == patterns
    assert ("vdd" in bench.ever_on()) == (not refuses)


def dpcd(**at):
    """The first 0x2300 bytes of a DPCD; a key is x and an address."""
    space = bytearray(0x2300)
    for address, data in at.items():
        start = int(address[1:], 16)
        space[start:start + len(data) // 2] = bytes.fromhex(data)
    return space


@pytest.mark.parametrize("space, expect, gbps", [
    (dpcd(x0="110a81"), "pass", 2.7),
    (dpcd(x0="110681"), "fail link.rate", 1.62),
    (dpcd(x0="110ac2"), "fail link.lanes", None),
    (dpcd(x0="120681", xe="80", x2200="141481"), "pass", 5.4),
    (dpcd(x0="120a81", xe="80", x2200="110681"), "pass", 2.7),
    (dpcd(x0="130081", x700="03", x10="a41f483f0000ffff"), "pass", 3.24),
    (dpcd(x0="110681", x700="02", x10="483f"), "fail link.rate", 1.62),
    (dpcd(), "fail link.invalid", None),
    (b"\xff" * 0x2300, "fail link.invalid", None),
    (b"\x11\x0a", "error fixture.aux", None),
    (None, "error fixture.aux", None),
], ids=lambda value: value if isinstance(value, str) else "")
def test_the_dpcd_of_an_aux_device(tmp_path, space, expect, gbps):
    if space:
        (tmp_path / "aux").write_bytes(space)
    record = run(write_station(tmp_path, f'aux = "{tmp_path}/aux";'), *EDP, expect=expect)
    assert measurements(record).get("link_rate", {}).get("value") == gbps


@pytest.mark.parametrize("pwm, waived, can_test", [
    ('pwmchip = "pwmchip0"', [], True), ("offset = 3", [], False),
    ("offset = 3", ["dimming"], True), ("offset = 3", ["backlight"], True)])
def test_a_plain_pwm_line_cannot_dim(tmp_path, pwm, waived, can_test):
    (tmp_path / "station.conf").write_text(f"""station = "s"; fixtures = ({{ name = "1"; chip = "c";
        lines = {{ vdd = {{ offset = 0; }}; pwm = {{ {pwm}; }}; }};
        {equipment(tmp_path)} {waive("edid", "hpd", "video_sequence", *waived)} }});""")
    output = ctl("check", "--config", tmp_path / "station.conf", status=0).stdout
    assert ('put "dimming" in waive' in output) != can_test
