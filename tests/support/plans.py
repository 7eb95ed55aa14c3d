"""Stations and profiles for the tests of patterns, optics and plans."""
import re
import shutil

from support.product import PANELS, ctl_json, wait_for
from support.service import station_file

STATUS = {"pass": 0, "fail": 1, "error": 3, "aborted": 3}
PROFILES = 'profiles = ["panels"];'
ELECTRICAL = dict(vdd_waveform="scope:vdd", idd_waveform="scope:idd", **{name: name for name in (
    "vdd", "idd", "backlight_voltage", "backlight_current", "lamp_current", "lamp_frequency")})
FURTHER = ["response_rise", "response_fall", "response_time", "viewing_right", "viewing_left",
           "viewing_up", "viewing_down", "lamp_voltage"]
# Waived, these leave an audit that reads the centre alone.
OFF_CENTRE = ["luminance", "uniformity_5", "uniformity_13", "crosstalk"]


def quick_profiles(directory, more="", **replace):
    """The shipped profiles with short waits, `more` after them, and other values for some keys."""
    shutil.copytree(PANELS, directory / "panels", dirs_exist_ok=True, copy_function=shutil.copyfile)
    (directory / "panels").chmod(0o755)
    for file in (directory / "panels").glob("*.conf"):
        text = re.sub(r"((?:_to_\w+|off_time|settle)_ms = .*?\bmin = )\d{3}", r"\g<1>60",
                      file.read_text())
        text = re.sub(r"(_to_v\w+_ms = .*\bmax = )\d+", r"\g<1>5000", text)
        text = text.replace("\noptics = {", "\noptics = { settle_ms = 1;")
        for key, value in replace.items():
            text = re.sub(rf"\b{key} = (\{{.*\}}|[^;]*);", f"{key} = {value};", text)
        file.write_text(text + more)


def waive(*names):
    return "waive = [" + ", ".join(f'"{name}"' for name in names) + "];"


def equipment(directory, instrument="", **sources):
    """A fixture's keys: the bench's meters, an `instrument`, and sources as "name:channel"."""
    sources = {**{key: f"bench:{channel}" for key, channel in ELECTRICAL.items()}, **sources}
    measure = "".join('{} = {{ instrument = "{}"; channel = "{}"; }};\n'.format(
        quantity, *source.split(":", 1)) for quantity, source in sources.items())
    return (f'instruments = ({{ name = "bench"; plugin = "sim"; timeout_ms = 60000; options = {{\n'
            f'socket = "{directory}/state/fixture-1.bench"; }}; }}, {instrument});\n'
            f"measure = {{\n{measure}}};\n")


def write_station(directory, keys=""):
    if not (directory / "panels").exists():
        quick_profiles(directory)
    (directory / "station.conf").write_text(station_file(PROFILES, [keys]))
    return directory / "station.conf"


def run(config, *args, expect="pass", **kwargs):
    """Tests a panel; `expect` is its verdict, and after a space its code."""
    verdict, _, code = expect.partition(" ")
    record = ctl_json("run", "--config", config, *args, status=STATUS[verdict],
                      **{"input": "", **kwargs})
    assert (record["verdict"], record["code"]) == (verdict, code), record["message"]
    return record


def next_prompt(station, after=None, index=0):
    return wait_for(lambda: (prompt := station.fixture(index).get("prompt")) and
                    prompt["id"] != (after or {}).get("id") and prompt, "a prompt")
