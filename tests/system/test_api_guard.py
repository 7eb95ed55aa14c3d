"""Who may use the web server, and how much of it."""
import contextlib
import socket
import subprocess

import pytest

from support.product import BUILD, LVDS, ctl, wait_for
from support.records import a_record, seed
from support.service import Service, station_file
from support.web import TOKEN, WEB, Web, events, web_with_token

SCAN = {"scans": LVDS}


@pytest.fixture(scope="module")
def web(tmp_path_factory):
    """A service on which no test may come about."""
    running = Service(tmp_path_factory.mktemp("guard"), WEB).start()
    yield Web(running)
    state = running.fixture()["state"]
    running.stop()
    assert state == "ready" and running.records() == []


@pytest.mark.parametrize("headers", [
    {"Host": "rebound.example"},
    {"Host": "localhost.rebound.example:80"},
    {"Host": "127.0.0.1.rebound.example"},
    {"Origin": "http://other.example"},
    {"Origin": "http://127.0.0.1:1"},
    {"Origin": "null"},
    {"Sec-Fetch-Site": "cross-site"},
    {"Sec-Fetch-Site": "same-site"},
], ids=str)
def test_another_site_can_neither_scan_nor_read(web, headers):
    web.json("scan", SCAN, headers, status=403)
    for path in ("status", "results", "events", "export.csv", "/metrics"):
        web.json(path, None, headers, status=403)


@pytest.mark.parametrize("host", ["localhost", "LOCALHOST:9", "127.0.0.1:9", "[::1]", "[::1]:9"])
def test_its_own_page_may_through_any_tunnel(web, host):
    assert web.json("clear", {}, {"Host": host, "Origin": f"http://{host}"})["ok"]


def test_a_link_opens_the_page_but_no_site_can_frame_it(web):
    with web.open("/", None, {"Sec-Fetch-Site": "cross-site"}) as response:
        policy = response.getheader("Content-Security-Policy")
        assert response.status == 200 and not response.getheader("Access-Control-Allow-Origin")
    assert "frame-ancestors 'none'" in policy and "unsafe" not in policy


@pytest.mark.parametrize("request_, status, words", [
    ({"body": SCAN, "headers": {"Content-Type": "text/plain"}}, 415, "application/json"),
    ({"body": "{"}, 400, "JSON object"),
    ({"body": "[]"}, 400, "JSON object"),
    ({"body": b'{"scans": ["\xff"]}'}, 400, "JSON object"),
    ({"body": {"scans": "one"}}, 400, "list"),
    ({"body": {"scans": ["A" * 513]}}, 400, "limit of 512"),
    ({"body": {"scans": ["A" * 100000]}}, 413, "limit of 16 KiB"),
    ({"body": SCAN, "method": "PUT"}, 405, "PUT"),
    ({}, 404, "nothing to get"),
], ids=lambda value: str(value)[:30])
def test_bad_requests(web, request_, status, words):
    assert words in web.json("scan", status=status, **request_)["message"]


def test_a_token_guards_everything_but_the_files_of_the_page(service, tmp_path):
    station = service(web_with_token(tmp_path))
    for shown in ("", "Bearer ", "Bearer " + TOKEN[:-1], f"Bearer {TOKEN}x", TOKEN):
        stranger = Web(station, {"Authorization": shown})
        stranger.json("scan", SCAN, status=401)
        for path in ("status", "results", "events", "setup", "/metrics"):
            stranger.json(path, status=401)
    assert "<html" in stranger.text("/")

    web = Web(station, {"Authorization": "Bearer " + TOKEN, "Host": "station-7.example"})
    web.json("status", None, {"Origin": "http://other.example"}, status=403)
    with web.open("events") as response:
        stream = events(response)
        assert next(stream)["status"]["fixtures"][0]["state"] == "ready"
        (tmp_path / "token").write_bytes(f"new-{TOKEN}\r\n".encode("utf-16"))
        station.ctl("reload", status=0)
        wait_for(lambda: not response.fp.read1(), "the end of the old token's stream")
    Web(station, web.headers).json("status", status=401)
    Web(station, {"Authorization": "Bearer new-" + TOKEN}).json("status")
    assert TOKEN not in station.log.read_text()


@pytest.mark.parametrize("section, words", [
    ('listen = "0.0.0.0:0";', "needs a token_file"),
    ('listen = "[::]:0";', "needs a token_file"),
    ('listen = "127.0.0.1";', "not HOST:PORT"),
    ('listen = "127.0.0.1:65536";', "not HOST:PORT"),
    ('listen = "station:80";', "localhost or an address"),
    ('listen = "127.0.0.1:0"; token_file = "short";', "one word of 16 to 256"),
    ('listen = "127.0.0.1:0"; token_file = "missing";', "No such file"),
])
def test_bad_sections(tmp_path, section, words):
    (tmp_path / "short").write_text("secret\n")
    config = tmp_path / "station.conf"
    config.write_text(station_file(f"web = {{ {section} }};"))
    checked = ctl("check", "--config", config)
    assert checked.returncode != 0 and words in checked.stdout + checked.stderr
    done = subprocess.run([BUILD / "paneltestd", "--config", config], capture_output=True,
                          text=True, timeout=60)
    assert done.returncode == 2 and words in done.stderr


def test_the_command_line_cannot_do_without_the_token_either(tmp_path):
    done = subprocess.run([BUILD / "paneltestd", "--demo", "--state", tmp_path, "--listen",
                           "0.0.0.0:0"], capture_output=True, text=True, timeout=60)
    assert done.returncode == 2 and "needs a token" in done.stderr


def test_a_full_server_delays_no_test(service):
    station = service(WEB)
    web = Web(station)
    with contextlib.ExitStack() as held:
        for _ in range(32):
            assert held.enter_context(web.open("events")).status == 200
        assert "limit of 32" in web.json("events", status=503)["message"]
        for _ in range(120):
            half_sent = held.enter_context(socket.create_connection(("127.0.0.1", web.port)))
            half_sent.sendall(b"GET / HTTP/1.1\r\n")
        assert station.json("scan", *LVDS)["verdict"] == "pass"
    assert len(web.json("results")) == 1


def test_stalled_downloads_delay_neither_a_test_nor_a_search(service):
    station = service(WEB)
    seed(station.config, [a_record(message="A" * 100000) for _ in range(120)])
    web = Web(station)
    with web.open("export.jsonl") as first, web.open("export.jsonl"):
        assert web.run("scan", scans=LVDS)["verdict"] == "pass"
        assert len(web.json("results?serial=" + LVDS[0])) == 1
        assert len(first.read().splitlines()) == 120
        station.stop()  # with the other still stalled


def test_a_stalled_browser_is_dropped(service):
    station = service(WEB)
    web = Web(station)
    with socket.socket() as stalled:
        stalled.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1024)
        stalled.settimeout(60)
        stalled.connect(("127.0.0.1", web.port))
        stalled.sendall(b"GET /api/v1/events HTTP/1.1\r\nHost: localhost\r\n\r\n")
        # A refusal repeats its scans, and these are more than the kernel holds for one socket.
        for _ in range(600):
            web.json("scan", {"scans": ["A" * 16000]}, status=400)
        assert web.run("scan", scans=LVDS)["verdict"] == "pass"
        received = 0
        while data := stalled.recv(65536):
            received += len(data)
        assert received < 600 * 16000
