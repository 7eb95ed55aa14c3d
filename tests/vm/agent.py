"""The guest's end of support/vm.py: a JSON request on each line of a virtio port, and its reply."""
import json
import os
import socket
import subprocess
import time

ENVIRONMENT = {"PATH": "/usr/sbin:/usr/bin:/sbin:/bin", "HOME": "/root", "LANG": "C.UTF-8",
               "PYTHONDONTWRITEBYTECODE": "1"}
PORTS = "/sys/class/virtio-ports"


def text(data):
    return data.decode(errors="replace")


class Agent:
    def __init__(self):
        self.started = {}

    def run(self, argv, stdin):
        done = subprocess.run(argv, input=stdin.encode(), capture_output=True, env=ENVIRONMENT)
        return done.returncode, text(done.stdout), text(done.stderr)

    def start(self, argv):
        output = [os.memfd_create(name) for name in ("stdout", "stderr")]
        process = subprocess.Popen(argv, stdin=subprocess.DEVNULL, stdout=output[0],
                                   stderr=output[1], env=ENVIRONMENT, start_new_session=True)
        self.started[process.pid] = process, output
        return process.pid

    def poll(self, pid):
        process, output = self.started[pid]
        return process.poll(), *(text(os.pread(fd, os.fstat(fd).st_size, 0)) for fd in output)

    def kill(self, pid, number):
        self.started[pid][0].send_signal(number)

    def exists(self, path):
        return os.path.exists(path)

    def read(self, path):
        with open(path, "rb") as file:
            return file.read().hex()

    def write(self, path, data):
        os.makedirs(os.path.dirname(path), exist_ok=True)
        with open(path, "wb") as file:
            file.write(bytes.fromhex(data))

    def ask(self, path, line):
        with socket.socket(socket.AF_UNIX) as connection, connection.makefile() as replies:
            connection.connect(path)
            connection.sendall(line.encode() + b"\n")
            return replies.readline().rstrip("\n")


def serve(port):
    agent = Agent()
    with open(port, "rb") as requests, open(os.dup(port), "wb") as replies:
        for line in requests:
            name, *arguments = json.loads(line)
            try:
                reply = {"value": getattr(agent, name)(*arguments)}
            except OSError as error:
                reply = {"error": str(error)}
            replies.write(json.dumps(reply).encode() + b"\n")
            replies.flush()


def main():
    while not os.listdir(PORTS):
        time.sleep(0.05)
    serve(os.open("/dev/" + os.listdir(PORTS)[0], os.O_RDWR))
    # The tests have gone, so the machine goes too.
    with open("/proc/sysrq-trigger", "w") as trigger:
        trigger.write("o")


main()
