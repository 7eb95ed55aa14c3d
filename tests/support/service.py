"""A paneltestd of a test's own."""
import os
import socket
import subprocess
import threading
import uuid

from support.bench import Bench
from support.product import BUILD, ctl, ctl_json, stored, wait_for


def station_file(settings="", fixtures=("",)):
    """A station with one simulated fixture, named from 1, for each string of further keys."""
    listed = ",\n".join(f'{{ name = "{number}"; simulated = true; {more} }}'
                        for number, more in enumerate(fixtures, 1))
    return f'station = "test";\nstate_dir = "state";\n{settings}\nfixtures = (\n{listed}\n);\n'


def collect_notices(name, notices):
    """Plays the service manager's socket. It has to be read, or the sender blocks."""
    manager = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
    manager.bind("\0" + name)

    def collect():
        with manager:
            while "STOPPING=1" not in notices:
                notices.extend(manager.recv(4096).decode().splitlines())

    threading.Thread(target=collect, daemon=True).start()


class Service:
    def __init__(self, directory, settings="", fixtures=("",), args=None, env=None):
        """With `args`, those replace --config."""
        self.config = directory / "station.conf"
        self.state = directory / "state"
        self.log = directory / "paneltestd.log"
        self.config.write_text(station_file(settings, fixtures))
        self.args = args or ["--config", self.config]
        self.env = env or {}
        self.process = None
        self.notices = []

    def start(self):
        """Starts it, and waits for READY=1 as systemd would."""
        name = f"paneltest-test-{uuid.uuid4()}"
        self.notices = []
        collect_notices(name, self.notices)
        with self.log.open("a") as log:
            self.process = subprocess.Popen(
                [BUILD / "paneltestd", *self.args], stdin=subprocess.DEVNULL, stdout=log,
                stderr=log, env={**os.environ, "NOTIFY_SOCKET": "@" + name, **self.env})
        wait_for(lambda: "READY=1" in self.notified() or self.process.poll() is not None, "READY=1")
        assert self.process.poll() is None, self.log.read_text()
        return self

    def notified(self):
        """Every line sent to the service manager so far."""
        return list(self.notices)

    def stop(self):
        if self.process.poll() is None:
            self.process.terminate()
            try:
                self.process.wait(60)
            finally:
                self.process.kill()
            assert self.process.returncode == 0, self.log.read_text()
        log = self.log.read_text(errors="replace")
        assert "Sanitizer" not in log and "runtime error" not in log, log

    def kill(self):
        self.process.kill()
        self.process.wait()

    def ctl(self, *args, **kwargs):
        return ctl(*args, "--state", self.state, **kwargs)

    def json(self, *args, **kwargs):
        return ctl_json(*args, "--state", self.state, **kwargs)

    def scan_in_background(self, *args):
        return subprocess.Popen([BUILD / "paneltestctl", "scan", "--json", "--state", self.state,
                                 *args], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)

    def fixture(self, index=0):
        return self.json("status")["fixtures"][index]

    def await_state(self, state, index=0):
        wait_for(lambda: self.fixture(index)["state"] == state, f"the state {state}")

    def records(self):
        return stored(self.state)

    def bench(self, fixture="1"):
        return Bench(self.state, fixture)
