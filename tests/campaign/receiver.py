"""An MES that takes records over HTTP, and can be away."""
import json
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

TIMEOUT_S = 1
# "forgetful" takes a record and hangs up before it has said so.
ABSENCES = ["hanging-up", "silent", "out-of-order", "forgetful"]


class Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"

    def do_POST(self):
        size = int(self.headers["Content-Length"])
        body = self.rfile.read(size)
        mood = self.server.mood if len(body) == size else "hanging-up"
        if mood in ("present", "forgetful"):
            with self.server.lock:
                self.server.take(json.loads(body))
        if mood == "silent":
            time.sleep(1.5 * TIMEOUT_S)
        if mood not in ("present", "out-of-order"):
            self.close_connection = True
            return
        self.send_response(200 if mood == "present" else 503)
        self.send_header("Content-Length", "0")
        self.end_headers()

    def handle(self):
        try:
            super().handle()
        except ConnectionError:
            pass  # the courier was killed

    def log_message(self, *_):
        pass


class Receiver(ThreadingHTTPServer):
    def __init__(self, take):
        """`take` gets each record that is taken, as often as it comes."""
        super().__init__(("127.0.0.1", 0), Handler)
        self.take, self.lock, self.mood = take, threading.Lock(), "present"
        threading.Thread(target=self.serve_forever, daemon=True).start()

    def sink(self):
        """The station file's setting."""
        return (f'sinks = ({{ name = "mes"; type = "http"; simulated = true; '
                f'url = "http://127.0.0.1:{self.server_port}/"; timeout_s = {TIMEOUT_S}; '
                'retry_min_s = 0.05; retry_max_s = 0.5; });\n')
