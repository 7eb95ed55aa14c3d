"""A service's web server, as a script sees it."""
import http.client
import json
import re

from support.product import wait_for

WEB = 'web = { listen = "127.0.0.1:0"; };'
TOKEN = "a-token-for-the-tests"


def web_with_token(directory):
    (directory / "token").write_text(TOKEN + "\n")
    return 'web = { listen = "127.0.0.1:0"; token_file = "token"; };'


def port_of(service):
    """Where the service last said that it serves."""
    return int(re.findall(r"http://127\.0\.0\.1:(\d+)/", service.log.read_text())[-1])


class Web:
    def __init__(self, service, headers=None):
        self.port = port_of(service)
        self.url = f"http://127.0.0.1:{self.port}/"
        self.headers = headers or {}

    def open(self, path, body=None, headers=None, method=None):
        """Sends a request, and returns the response with its body unread."""
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)
        typed = {} if body is None else {"Content-Type": "application/json"}
        connection.request(method or ("GET" if body is None else "POST"),
                           path if path.startswith("/") else "/api/v1/" + path,
                           json.dumps(body) if isinstance(body, dict) else body,
                           {"Connection": "close", **typed, **self.headers, **(headers or {})})
        return connection.getresponse()

    def text(self, *args, status=200, **kwargs):
        with self.open(*args, **kwargs) as response:
            text = response.read().decode("utf-8-sig")
        assert response.status == status, (response.status, text)
        return text

    def json(self, *args, **kwargs):
        return json.loads(self.text(*args, **kwargs))

    def fixture(self, index=0):
        return self.json("status")["fixtures"][index]

    def run(self, command, index=0, **request):
        """Starts a test, and returns its summary."""
        wait_for(lambda: self.fixture(index)["state"] == "ready", "a ready fixture")
        self.json(command, {"fixture": str(index + 1), **request})
        return wait_for(lambda: self.fixture(index)["last"], "the verdict")


def events(response):
    """The events of a stream, each of which has to go by the name that its data gives."""
    name = None
    for line in response:
        field, _, value = line.decode().rstrip("\n").partition(": ")
        if field == "event":
            name = value
        elif field == "data":
            event = json.loads(value)
            assert event["event"] == name
            yield event
