"""IPC-CFX to a real RabbitMQ, read back by Qpid Proton's own Python client."""
import json
import subprocess
import sys

import pytest

from support.formats import CFX, CFX_MESSAGE, ID
from support.product import LVDS, ROOT, wait_for
from support.rabbitmq import PASSWORD, SERVER, USER, RabbitMQ, free_ports
from support.receiver import make_certificate, sink, sinks
from support.records import a_failed_record, a_record, ids, seed
from support.service import Service

proton_utils = pytest.importorskip("proton.utils")
pytestmark = [pytest.mark.xdist_group("broker"),
              pytest.mark.skipif(not SERVER.exists(), reason="needs rabbitmq-server")]


@pytest.fixture(scope="module")
def broker(tmp_path_factory):
    with RabbitMQ(tmp_path_factory.mktemp("rabbitmq")) as rabbit:
        rabbit.start()
        yield rabbit


def to_queue(directory, url, queue, password=PASSWORD, **keys):
    (directory / "password").write_text(password + "\n")
    return sinks(sink(**{"type": "amqp", "url": url, "address": f"/queue/{queue}", "user": USER,
                         "secret_file": "password", **keys}))


def read_all(broker, queue, last_id):
    connection = proton_utils.BlockingConnection(broker.url, user=USER, password=PASSWORD,
                                                 allowed_mechs="PLAIN", timeout=60)
    try:
        receiver = connection.create_receiver(f"/amq/queue/{queue}", credit=100)
        messages = []
        while not messages or messages[-1].id != last_id:
            messages.append(receiver.receive(timeout=60))
            receiver.accept()
        return messages
    finally:
        connection.close()


def test_the_message_has_every_key_pinned(broker, tmp_path):
    station = Service(tmp_path, to_queue(tmp_path, broker.url, "pinned"))
    seed(station.config, [a_failed_record()])
    station.ctl("mes", "test", "-c", station.config, status=0)
    station.ctl("mes", "deliver", "-c", station.config, status=0)
    [message] = read_all(broker, "pinned", ID)
    source = CFX["Source"]
    assert json.loads(bytes(message.body)) == CFX
    assert (message.inferred, message.durable) == (True, True)
    assert message.content_type == 'application/json; charset="utf-8"'
    assert (message.reply_to, message.subject) == (source, f"{source}.{CFX_MESSAGE}")
    assert message.properties == {"cfx-topic": "CFX.Production.TestAndInspection",
                                  "cfx-message": CFX_MESSAGE, "cfx-handle": source}


def test_a_wrong_login_or_address_parks_nothing(broker, tmp_path):
    for keys, complaint in [({"password": "wr0ng-word"}, "unauthorized"),
                            ({"address": "/exchange/missing/key"}, "broker")]:
        station = Service(tmp_path, to_queue(tmp_path, broker.url, "x", timeout_s=5, **keys))
        seed(station.config, [a_record()])
        done = station.ctl("mes", "deliver", "-c", station.config, status=1)
        assert complaint in done.stdout and "wr0ng-word" not in done.stdout + done.stderr
    [queue] = station.json("mes", "status")
    assert (queue["waiting"], queue["parked"]) == (2, 0)


def test_tls_needs_a_trusted_certificate_of_the_right_name(broker, tmp_path):
    stranger, _ = make_certificate(tmp_path, "stranger", "DNS:localhost")
    for host, keys, status in [("localhost", {"ca_file": broker.certificate}, 0),
                               ("localhost", {"ca_file": stranger}, 1), ("localhost", {}, 1),
                               ("127.0.0.1", {"ca_file": broker.certificate}, 1)]:
        url = f"amqps://{host}:{broker.tls_port}"
        station = Service(tmp_path, to_queue(tmp_path, url, "tls", **keys))
        done = station.ctl("mes", "test", "-c", station.config, status=status)
        assert status == 0 or "SSL" in done.stdout


def test_nothing_is_lost_when_the_broker_is_killed(broker, service, tmp_path):
    def backlog():
        return station.json("status")["mes"][0]

    station = service(to_queue(tmp_path, broker.url, "line"))
    records = [station.json("scan", *LVDS, status=0)]
    records += seed(station.config, [a_record(f"S{i}") for i in range(300)])
    wait_for(lambda: backlog()["delivered"] > 1, "the first deliveries")
    broker.kill()
    records.append(station.json("scan", *LVDS, status=0))
    wait_for(lambda: backlog()["error"], "the stall")
    broker.start()
    wait_for(lambda: backlog()["waiting"] == 0, "the backlog to go")
    received = [message.id for message in read_all(broker, "line", records[-1]["id"])]
    assert list(dict.fromkeys(received)) == ids(records) == ids(station.records())


def test_only_a_message_that_is_rejected_for_itself_is_parked(tmp_path):
    [port] = free_ports(1)
    url = f"amqp://127.0.0.1:{port}"
    station = Service(tmp_path, sinks(sink(type="amqp", url=url, address="a")))
    first, second = seed(station.config, [a_record(), a_record()])
    outcomes = ["released", "amqp:resource-limit-exceeded", "amqp:decode-error", "accepted"]
    with subprocess.Popen([sys.executable, ROOT / "tests/support/picky_broker.py", str(port),
                           *outcomes], stdout=subprocess.PIPE, text=True) as picky:
        try:
            assert picky.stdout.readline() == "listening\n"
            for status in (1, 1, 0):
                station.ctl("mes", "deliver", "-c", station.config, status=status)
            offered = [picky.stdout.readline().strip() for _ in outcomes]
            assert offered == ids([first, first, first, second])
        finally:
            picky.kill()
    [queue] = station.json("mes", "status")
    [parked] = queue["parked_records"]
    assert (queue["delivered"], parked["id"]) == (1, first["id"])
    assert "amqp:decode-error" in parked["reason"]
