"""What scans say."""
import itertools

import pytest

from support.product import LVDS, PPID, SERIAL, SHARED, ctl, ctl_json, needs_shared
from support.service import station_file


def fields(*args):
    label = ctl_json("label", *args, status=0)
    return label["serial"], label["model"], label["hw_code"]


@needs_shared
def test_every_reference_label_in_every_order():
    rows = [line.split("\t") for line in (SHARED / "labels.tsv").read_text().splitlines()
            if not line.startswith("#")]
    assert rows
    for scans, serial, model, hw_code, note in rows:
        for escape, control in {"\\r": "\r", "\\n": "\n", "\\t": "\t"}.items():
            scans = scans.replace(escape, control)
        for order in itertools.permutations(scans.split(" + ")):
            if serial == "refused":
                message = ctl("label", *order, status=2).stderr
                assert ("keyboard layout" in message) == ("keyboard layout" in note)
            else:
                assert fields(*order) == (serial, model, None if hw_code == "-" else hw_code)


@pytest.mark.parametrize("scans, expected", [
    (["TW-0RU207-72090-77D-0412-A00", "1a07g"], (PPID, "B141EW04 V6", "1A")),
    ([f"]d2B141XG13 V8\x1d6A03G\x1d{SERIAL}\r\n"], (SERIAL, "B141XG13 V8", "6A")),
    ([f"Model No: B141EW04 V.4 H/W: 2A F/W:1 {SERIAL}"], (SERIAL, "B141EW04 V4", "2A")),
    ([PPID, PPID, "B141EW04-V6"], (PPID, "B141EW04 V6", None)),
    (["CN0XX9997209077D0412"], ("CN0XX9997209077D0412", None, None)),
    (["0A12G"], (None, None, "0A")),
])
def test_accepted(scans, expected):
    assert fields(*scans) == expected


@pytest.mark.parametrize("scans, reason", [
    ([""], "empty"),
    (["A" * 513], "limit of 512"),
    ([PPID[:-1]], "no known serial"),
    ([PPID + ";junk"], '"JUNK" is no known'),
    (["B141EW04"], "B141EW04 V4 or B141EW04 V6"),
    (["B141EW04 V66"], "no known"),
    ([PPID, SERIAL], "different serials"),
    (["0A12G", "1A12G"], "different H/W codes"),
    (["B141PW01 V3", PPID], "different models"),
    (["2A01G", PPID], "has no H/W 2A; its profile knows 0A, 1A"),
    (["àQ&éG"], "keyboard layout"),
    (["a\x1b[31m\udcff"], '"A?[31M?"'),
])
def test_refused(scans, reason):
    assert reason in ctl("label", *scans, status=2).stderr


def test_half_a_label_starts_no_test(tmp_path):
    assert "scan the H/W code" in ctl("run", "--sim", "--state", tmp_path, PPID, status=2).stderr
    assert not list(tmp_path.iterdir())


def test_a_work_order_gives_the_hw_code_but_does_not_overrule_the_label():
    order = ["run", "--sim", "--model", "B141EW04 V6", "--hw-code", "1a"]
    record = ctl_json(*order, SERIAL, status=0)
    assert (record["hw_code"], record["hw_code_source"]) == ("1A", "order")
    assert "not of the work order" in ctl(*order, *LVDS, status=2).stderr


def with_formats(tmp_path, formats):
    config = tmp_path / "station.conf"
    config.write_text(station_file(f"labels = ( {formats} );"))
    return config


def test_a_site_format(tmp_path):
    config = with_formats(tmp_path, '{ pattern = "L([0-9-]{7})/([^/]+)/(..)"; serial = 1;'
                                    ' model = 2; hw_code = 3; drop_dashes = true; }')
    assert fields("-c", config, "l123-456/B141EW04 V4/2a") == ("123456", "B141EW04 V4", "2A")
    assert fields("-c", config, *LVDS) == (PPID, "B141EW04 V6", "0A")
    assert "no known" in ctl("label", "-c", config, "XL123-456/B141EW04 V4/2A", status=2).stderr


@pytest.mark.parametrize("formats, reason", [
    ('{ pattern = "(a"; serial = 1; }', "no POSIX extended expression"),
    ('{ pattern = "(a)"; serial = 2; }', "names bracket 2, but the pattern has 1"),
    ('{ pattern = "(a)"; }', "serial is missing"),
    (r'{ pattern = "(\\d+)"; serial = 1; }', "write [0-9]"),
])
def test_a_bad_site_format(tmp_path, formats, reason):
    message = ctl("check", "-c", with_formats(tmp_path, formats), status=2).stderr
    assert "station.conf:3" in message and reason in message
