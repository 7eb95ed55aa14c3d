"""results, report, export and the plain log, against calculations of the tests' own."""
import csv
import io
import json
import os
import random
import statistics
from collections import Counter, defaultdict
from datetime import datetime, timedelta, timezone

import pytest

from support.product import LVDS, ctl, wait_for
from support.records import a_failed_record, a_record, a_step, ids, measured, seed, stamp
from support.service import Service

START = datetime(2026, 3, 2, tzinfo=timezone.utc)
IN_UTC = {**os.environ, "TZ": "UTC"}
KINDS = [("B141EW04 V6", "0A"), ("B141EW04 V6", "1A"), ("B141XG13 V8", "6A")]


def a_week():
    """Tests and retests in the order of finishing, while the clock jumps to and fro."""
    dice = random.Random(5)
    for number in range(700):
        panel = dice.randrange(max(0, number // 2 - 60), number // 2 + 1)
        verdict, code = dice.choice([("pass", "")] * 12 + [("fail", "idd.high")] * 3 + [
            ("fail", "inrush.high"), ("fail", "edid.blank"), ("error", "vdd.low"),
            ("aborted", "aborted.operator")])
        values = [measured("idd", round(dice.gauss(330, 9), 4), "mA", 50, 414 - number // 650),
                  measured("inrush", round(dice.gauss(800, 70), 4), "mA", most=1500),
                  measured("t5", round(dice.gauss(1e6 + 1, 0.01), 4), "ms", least=1e6),
                  measured("pdd", round(dice.random(), 4), "W")]
        yield a_record(
            f"P{panel:04}", verdict, code, model=KINDS[panel % 3][0], hw_code=KINDS[panel % 3][1],
            fixture=dice.choice("12"), simulated=panel % 50 == 0,
            started=stamp(START + timedelta(minutes=14 * number - 3000 * (300 < number < 330))),
            steps=[a_step("all", *values[:1 if code == "edid.blank" else 4])],
            **dice.choice([{}] * 15 + [{"plan": "endurance"}, {"plan": "audit"},
                                       {"reference": {"expect": "pass", "met": True}}]))


@pytest.fixture(scope="module")
def week(tmp_path_factory):
    station = Service(tmp_path_factory.mktemp("week"))
    return station, seed(station.config, list(a_week()))


def in_period(record):
    return "2026-03-03" <= record["started"] < "2026-03-05"


PERIOD = ("--since", "2026-03-03T00:00Z", "--until", "2026-03-05T01:00+01:00")


@pytest.mark.parametrize("options, wanted", [
    ((), lambda each: True),
    (("--serial", "p0100"), lambda each: each["serial"] == "P0100"),
    (("--serial", "P-01*"), lambda each: each["serial"].startswith("P01")),
    (("--model", "b141ew04 v6", "--hw-code", "1a"), lambda each: each["hw_code"] == "1A"),
    (("--verdict", "FAIL", "--fixture", "2"),
     lambda each: (each["verdict"], each["fixture"]) == ("fail", "2")),
    (PERIOD, in_period),
    (("--serial", "P01*", *PERIOD), lambda each: each["serial"][:3] == "P01" and in_period(each))])
def test_results_are_filtered_and_stay_in_order(week, options, wanted):
    station, records = week
    expected = list(filter(wanted, records))
    assert expected
    for command in (["results", "--json"], ["export", "--format", "jsonl"]):
        lines = station.ctl(*command, *options, status=0).stdout.splitlines()
        assert list(map(json.loads, lines)) == expected
    assert len(station.ctl("results", *options).stdout.splitlines()) == len(expected)
    last = station.ctl("results", "--json", "--last", 2, *options).stdout.splitlines()
    assert list(map(json.loads, last)) == expected[-2:]


def test_what_is_typed_is_no_sql_and_bad_input_is_named(week):
    station, records = week
    for serial in ("' OR '1'='1", "%", "P01__", "%*"):
        assert station.ctl("results", "--serial", serial, status=0).stdout == ""
    assert station.json("results", "--id", records[5]["id"].upper()) == records[5]
    for words, complaint in [(("results", "--since", "01/02/2026"), "is no time"),
                             (("results", "--verdict", "ok"), "is no verdict"),
                             (("results", "--last", "0"), "whole number"),
                             (("report", "--since", "1d", "--until", "2d"), "ends before"),
                             (("export", "--format", "xlsx"), "csv or jsonl")]:
        assert complaint in station.ctl(*words, status=2).stderr
    assert "no results are stored" in ctl("report", "--state", station.state / "x", status=2).stderr


def check_measurement(got, values):
    least, most = values[-1]["min"], values[-1]["max"]
    numbers = [each["value"] for each in values]
    assert (got["count"], got["min"], got["max"]) == (len(numbers), least, most)
    assert got["limits_changed"] == (values[0]["max"] != most)
    assert (got["lowest"], got["highest"]) == (min(numbers), max(numbers))
    assert sum(got["histogram"]["counts"]) == len(numbers)
    mean = statistics.mean(numbers)
    sigma = statistics.stdev(numbers) if len(numbers) > 1 else None
    room = [mean - least] if least is not None else []
    room += [most - mean] if most is not None else []
    assert got["mean"] == pytest.approx(mean, rel=1e-12)
    assert got["sigma"] == pytest.approx(sigma, rel=1e-6)
    cpk = min(room) / (3 * sigma) if room and sigma else None
    assert got["cpk"] == pytest.approx(cpk, rel=1e-6)


@pytest.mark.parametrize("options, wanted", [
    ((), lambda each: True), (PERIOD, in_period),
    (("--fixture", "1"), lambda each: each["fixture"] == "1")])
def test_the_report_equals_an_independent_calculation(week, options, wanted):
    station, records = week
    groups, first_ever = defaultdict(list), {}
    for each in records:
        if each["plan"] != "endurance" and "reference" not in each:
            if each["verdict"] in ("pass", "fail"):
                first_ever.setdefault(each["serial"], each["id"])
            if wanted(each):
                groups[each["model"], each["hw_code"], each["simulated"]].append(each)

    report = station.json("report", "--histograms", *options, status=0)["groups"]
    assert [(got["model"], got["hw_code"], got["simulated"]) for got in report] == sorted(groups)
    for got, (_, tests) in zip(report, sorted(groups.items())):
        judged = [each for each in tests if each["verdict"] in ("pass", "fail")]
        firsts = [each["verdict"] == "pass" for each in judged if each["id"] in first_ever.values()]
        finals = list({each["serial"]: each["verdict"] == "pass" for each in judged}.values())
        assert (got["tests"], got["panels"]) == (len(tests), len(finals))
        assert got["first_pass_yield"] == pytest.approx(statistics.mean(firsts) if firsts else None)
        assert got["final_yield"] == pytest.approx(statistics.mean(finals) if finals else None)
        for key, verdict in (("causes", "fail"), ("station_errors", "error")):
            counts = Counter(each["code"] for each in tests if each["verdict"] == verdict)
            assert [(item["code"], item["count"]) for item in got[key]] == sorted(
                counts.items(), key=lambda item: (-item[1], item[0]))
        values = defaultdict(list)
        for each in judged:
            for value in each["steps"][0]["measurements"]:
                values[value["name"]].append(value)
        assert [each["name"] for each in got["measurements"]] == list(values)
        for each in got["measurements"]:
            check_measurement(each, values[each["name"]])

    text = station.ctl("report", *options, status=0).stdout
    assert f"first-pass yield  {100 * report[0]['first_pass_yield']:6.2f} %" in text


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text), restval="short row"))


def assert_rows(rows, records):
    assert ids(rows) == ids(records)
    for row, record in zip(rows, records):
        values = {f"{each['name']} [{each['unit']}]": each["value"]
                  for each in record["steps"][0]["measurements"]}
        assert {key: float(cell) for key, cell in row.items() if "[" in key and cell} == values
        assert (row["serial"], row["verdict"]) == (record["serial"], record["verdict"])


def test_the_export_has_a_row_for_each_record(week):
    station, records = week
    assert_rows(rows_of(station.ctl("export", "--format", "csv", status=0).stdout), records)


def test_text_stays_text_in_a_spreadsheet_and_a_file_name(tmp_path):
    station = Service(tmp_path)
    texts = {"=1+1": "'=1+1", "+A1": "'+A1", " -2": "' -2", "@SUM(A1)": "'@SUM(A1)",
             'A,"B";C': 'A,"B";C', "\t=1\r\n=2": "?=1??=2", "007": "'007", "1E5": "'1E5",
             "1234567890123456789": "'1234567890123456789", "123": "123", "Å-1": "Å-1"}
    seed(station.config, [a_record(text, model="../" + text) for text in texts])
    assert [row["serial"] for row in rows_of(station.ctl("export").stdout)] == list(texts.values())
    station.ctl("export", "log", tmp_path / "log", status=0)
    assert len(list(tmp_path.glob("log/*.csv"))) == len(texts) and not list(tmp_path.glob("*.csv"))


def files_of(directory):
    return {file.name: file.read_text() for file in directory.glob("[!.]*")}


def test_the_log_is_rebuilt_by_day_and_kind(week, tmp_path):
    station, records = week
    station.ctl("export", "log", tmp_path, status=0, env=IN_UTC)
    files, expected = files_of(tmp_path), defaultdict(list)
    assert list(map(json.loads, files.pop("results.jsonl").splitlines())) == records
    for each in records:
        kind = f"{each['model'].replace(' ', '_')}_{each['hw_code']}"
        expected[f"{each['started'][:10]}_{kind}.csv"].append(each)
    assert set(files) == set(expected)
    for name, text in files.items():
        assert_rows(rows_of(text), expected[name])


def test_the_log_mends_itself_after_a_power_loss(tmp_path):
    station, log = Service(tmp_path), tmp_path / "log"
    seed(station.config, list(a_week())[:40])
    station.ctl("export", "log", log, status=0, env=IN_UTC)
    whole = files_of(log)
    for name, text in list(whole.items())[1:]:
        (log / name).write_text(text[:len(text) * 2 // 3] + "\0" * 9000)
    position = log / ".position"
    position.write_text(position.read_text().replace('"boot":"', '"boot":"another'))
    station.ctl("export", "log", log, status=0, env=IN_UTC)
    assert files_of(log) == whole


@pytest.mark.parametrize("in_backup, lost", [(2, 1), (2, 5), (0, 5)])
def test_the_log_skips_nothing_after_a_backup_is_put_back(tmp_path, in_backup, lost):
    station, log = Service(tmp_path), tmp_path / "log"
    records = seed(station.config, [a_record() for _ in range(in_backup)])
    station.ctl("backup", tmp_path / "copy.db", status=0)
    records += seed(station.config, [a_record() for _ in range(lost)])
    station.ctl("export", "log", log, status=0)
    for file in station.state.glob("results.db*"):
        file.unlink()
    (tmp_path / "copy.db").rename(station.state / "results.db")
    records += seed(station.config, [a_record(), a_record()])
    station.ctl("export", "log", log, status=0)
    assert list(map(json.loads, (log / "results.jsonl").read_text().splitlines())) == records
    assert [row["id"] for file in sorted(log.glob("*.csv"))
            for row in rows_of(file.read_text())] == ids(records)


def test_a_log_that_was_saved_with_crlf_is_set_aside(tmp_path):
    station, log = Service(tmp_path), tmp_path / "log"
    seed(station.config, [a_failed_record()])
    station.ctl("export", "log", log, status=0)
    [file] = log.glob("*.csv")
    saved = file.read_bytes().replace(b"\n", b"\r\n")
    file.write_bytes(saved)
    later = seed(station.config, [{**a_failed_record(), "id": a_record()["id"]}])
    station.ctl("export", "log", log, status=0)
    assert [each.read_bytes() for each in log.glob("*.before-2")] == [saved]
    assert ids(rows_of(file.read_text())) == ids(later)


def test_no_formula_starts_where_a_spreadsheet_splits_at_semicolons(tmp_path):
    station = Service(tmp_path)
    seed(station.config, [a_record(operator="A;=1+1;B")])
    row = station.ctl("export", status=0).stdout.splitlines()[1]
    assert next(csv.reader([row], delimiter=";"))[1] == "'=1+1"


def test_the_log_is_rotated_without_loss_or_repeat(tmp_path):
    station, log = Service(tmp_path), tmp_path / "log"
    records = seed(station.config, [a_record(), a_record(), a_record()])
    log.mkdir()
    with open(log / "results.jsonl", "w") as nearly_full:
        nearly_full.seek(2**26 - len(json.dumps(records[0])) - 100)
        nearly_full.write("\n\n")
    for _ in range(2):
        station.ctl("export", "log", log, status=0)
        (log / ".position").unlink()
    with open(log / "results-0000000002.jsonl") as rotated:
        rotated.seek(2**26 - 5000)
        assert list(map(json.loads, rotated.read().splitlines()[2:])) == records[:2]
    assert json.loads((log / "results.jsonl").read_text()) == records[2]


def test_the_service_and_run_write_one_log(service):
    station = service()
    log = station.state / "log"
    records = [station.json("scan", "--sim-fault", "no-panel", *LVDS)]
    wait_for(lambda: (log / "results.jsonl").exists(), "the log")
    station.stop()
    records.append(station.json("run", "--config", station.config, *LVDS))
    assert list(map(json.loads, (log / "results.jsonl").read_text().splitlines())) == records
    rows = [row for file in sorted(log.glob("*.csv")) for row in rows_of(file.read_text())]
    assert ids(rows) == ids(records) and float(rows[1]["inrush_peak [mA]"]) > 100
    assert "short row" not in rows[0].values()
