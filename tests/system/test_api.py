"""The HTTP API: commands, events, stored results, metrics, and where it is served."""
import csv
import io
import json
import socket
import subprocess
from pathlib import Path

import pytest
from prometheus_client.parser import text_string_to_metric_families

from support.product import BUILD, LVDS, PPID, ROOT, wait_for
from support.service import Service, station_file
from support.web import WEB, Web, events, port_of

ANY_SERIAL = 'labels = ({ pattern = "S:(.+)"; serial = 1; });'


def demo(service, tmp_path, *args):
    return service(args=["--demo", "--state", tmp_path / "state", *args])


@pytest.fixture(scope="module")
def history(tmp_path_factory):
    """A service that has tested a good panel, a bad one, and one on a bad supply."""
    running = Service(tmp_path_factory.mktemp("history"), WEB + ANY_SERIAL).start()
    web = Web(running)
    web.run("scan", scans=LVDS)
    web.run("scan", scans=["S:=1+1'\"", "B141EW04 V6", "1A07G"], sim_fault="edid-blank")
    web.run("scan", scans=[PPID[:-1] + "3", "0A12G"], sim_fault="vdd-low")
    web.json("scan", {"scans": ["nonsense"]}, status=400)
    yield running
    running.stop()


def test_a_scan_is_followed_by_its_events(service):
    station = service(WEB)
    web = Web(station)
    with web.open("events") as response:
        assert response.getheader("Content-Type") == "text/event-stream"
        stream = events(response)
        assert next(stream)["status"] == web.json("status")
        assert next(stream) == {"event": "heartbeat"}
        assert web.json("scan", {"scans": [LVDS[0]]})["label"]["missing"] == "hw_code"
        ticket = web.json("scan", {"scans": [LVDS[1]]})["ticket"]
        assert any(each["status"]["fixtures"][0]["powered"] for each in stream if "status" in each)
        result = next(each for each in stream if each["event"] == "result")
        assert (result["ticket"], result["record"]["verdict"]) == (ticket, "pass")
        assert station.records() == [result["record"]]
        station.stop()  # with the stream open


def test_an_event_that_a_request_causes_waits_for_no_other_traffic(service):
    web = Web(service(WEB))
    with web.open("events") as response:
        stream = events(response)
        for name in map(str, range(100)):
            web.json("operator", {"name": name})
            assert {"event": "operator", "name": name} in stream


def test_results_are_filtered_and_paged(history):
    web, records = Web(history), history.records()
    ids = [record["id"] for record in records]

    def found(query):
        return [each["id"] for each in web.json("results?" + query)]

    assert found("") == ids[::-1]
    assert found(f"serial={PPID.lower()}") == found("verdict=pass") == ids[:1]
    assert found("serial_prefix=TW0") == [ids[2], ids[0]]
    assert found("model=B141EW04+V6&hw_code=1A") == found("serial=%3D1%2B1%27%22") == [ids[1]]
    assert found("serial=TW0") == found("until=1d") == found("serial_prefix=%25") == []
    assert found(f"before={web.json('results?limit=2')[-1]['seq']}") == ids[:1]
    assert web.json("results/" + ids[0]) == records[0]


def test_reports(history):
    web = Web(history)
    good, bad = web.json("report")
    assert (good["hw_code"], good["final_yield"], good["error"]) == ("0A", 1, 1)
    assert bad["causes"] == [{"code": "edid.blank", "count": 1}]
    assert all(sum(each["histogram"]["counts"]) == 1 for each in good["measurements"])
    steps = web.json("trend?since=1h&step_s=7200")
    assert [(step["pass"], step["fail"]) for step in steps] == [(1, 0), (0, 1)]
    shift = web.json("shift")
    assert sum(group["tests"] for group in shift["groups"]) == sum(
        record["started"] >= shift["start"] for record in history.records())


def test_downloads(history):
    web, records = Web(history), history.records()
    rows = list(csv.DictReader(io.StringIO(web.text("export.csv?verdict=fail"))))
    assert [(row["id"], row["serial"]) for row in rows] == [(records[1]["id"], "'=1+1'\"")]
    assert list(map(json.loads, web.text("export.jsonl").splitlines())) == records
    assert web.text("export.jsonl?serial=none") == ""


@pytest.mark.parametrize("path, status, words", [
    ("results/unknown", 404, "unknown"),
    ("results?verdict=good", 400, "no verdict"),
    ("results?serail=1", 400, '"serail" is no parameter'),
    ("results?limit=1001", 400, "from 1 to 1000"),
    ("results?since=%ff", 400, ""),
    ("trend?step_s=1&since=7d", 400, "limit of 2000 steps"),
    ("results?samples=1", 404, "only the demo"),
    ("/../station.conf", 404, "nothing to get"),
])
def test_bad_queries(history, path, status, words):
    assert words in Web(history).json(path, status=status)["message"]


def test_metrics_as_prometheus_reads_them(history):
    samples = [sample for family in text_string_to_metric_families(Web(history).text("/metrics"))
               for sample in family.samples]

    def total(name, **labels):
        return sum(each.value for each in samples
                   if each.name == "paneltest_" + name and labels.items() <= each.labels.items())

    assert total("tests_total") == total("test_duration_seconds_bucket", le="+Inf") == 3
    assert total("tests_total", model="B141EW04 V6", hw_code="0A", verdict="pass") == 1
    assert total("causes_total", code="edid.blank") == total("refusals_total") == 1
    assert (total("fixture_ready", fixture="1"), total("fixture_powered")) == (1, 0)
    assert total("test_duration_seconds_sum") == pytest.approx(
        sum(record["duration_ms"] for record in history.records()) / 1000)


def test_every_file_of_the_page_is_served(history):
    for path in (ROOT / "daemon/web/page").iterdir():
        assert Web(history).text("/" + path.name) == path.read_text()


def test_it_sleeps_again_once_the_browser_has_gone(service):
    station = service(WEB)
    status = Path(f"/proc/{station.process.pid}/status")
    with Web(station).open("events") as response:
        next(events(response))

    def wake_ups():
        return [line for line in status.read_text().splitlines() if "ctxt_switches" in line]

    def sleeps_for_three_heartbeats():
        before = wake_ups()
        with pytest.raises(subprocess.TimeoutExpired):
            station.process.wait(1.2)
        return wake_ups() == before

    wait_for(sleeps_for_three_heartbeats, "an idle service")


def test_a_reload_turns_the_page_on_moves_it_and_turns_it_off(service):
    station = service()
    assert "http://" not in station.log.read_text()

    def reload(settings):
        station.config.write_text(station_file(settings))
        station.ctl("reload", status=0)

    reload(WEB)
    web = Web(station)
    reload(WEB.replace("};", 'language = "zh-hant"; };'))
    assert web.json("setup")["language"] == "zh-Hant"
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        reload(WEB.replace(":0", f":{port}"))
    assert "the page stays as it was" in station.log.read_text()
    assert Web(station).json("status")["station"] == "test"
    reload(WEB.replace(":0", f":{port}"))
    assert Web(station).json("status") and port_of(station) == port
    reload("")
    with pytest.raises(ConnectionRefusedError):
        Web(station).json("status")


def test_two_demos_do_not_fight_over_the_default_port(service, tmp_path):
    first = port_of(demo(service, tmp_path))
    second = demo(service, tmp_path / "second")
    assert port_of(second) != first and Web(second).json("status")["simulated"]
    done = subprocess.run([BUILD / "paneltestd", "--demo", "--state", tmp_path / "third",
                           "--listen", f"localhost:{first}"], capture_output=True, text=True)
    assert done.returncode == 2 and "Address already in use" in done.stderr


def test_the_samples_stay_out_of_the_way(service, tmp_path):
    station = demo(service, tmp_path, "--listen", "127.0.0.1:0")
    web = Web(station)
    assert web.json("results") == [] and not (station.state / "samples").exists()
    sample = wait_for(lambda: web.json("results?samples=1"), "a sample")[0]
    assert web.json(f"results/{sample['id']}?samples=1")["steps"]
    assert web.run("tray", panel="mislabelled")["code"] == "edid.wrong_hw_code"
    assert len(station.records()) == 1
    assert "no panel" in web.json("tray", {"panel": "x"}, status=400)["message"]


def test_choosing_a_fixture_ends_its_verdict(service):
    web = Web(service(WEB, [""] * 2))
    assert web.run("scan", scans=LVDS)["verdict"] == "pass"
    web.json("select", {"fixture": "1"})
    assert web.fixture()["last"] is None


def test_only_1_asks_for_the_samples(service):
    assert "no parameter" in Web(service(WEB)).json("results?samples=0", status=400)["message"]
