"""
A virtual machine with Debian's kernel, for tests that need real kernel devices.

    with VM(modules=["uinput", "evdev"]) as vm:
        vm.run("ls /dev/uinput")

The guest sees the host's files at the same paths, as they were when it first looked, and whatever
it writes is thrown away. The checkout and the build directory are read-only there.
"""
import json
import shutil
import signal
import socket
import subprocess
import tempfile
from pathlib import Path

from support.kernel import Kernel
from support.product import BUILD, ROOT, wait_for

TIMEOUT_S = 300


def argv_of(command):
    return ["sh", "-ec", command[0]] if len(command) == 1 else list(map(str, command))


def option(path):
    return str(path).replace(",", ",,")


class Channel:
    """JSON lines to QEMU or through it."""

    def __init__(self):
        self.ours, self.theirs = socket.socketpair()
        self.lines = self.ours.makefile()

    def send(self, message):
        self.ours.sendall(json.dumps(message).encode() + b"\n")

    def receive(self, timeout=TIMEOUT_S):
        self.ours.settimeout(timeout)
        return json.loads(self.lines.readline())

    def close(self):
        self.lines.close()
        self.ours.close()


class GuestProcess:
    def __init__(self, vm, argv):
        self.vm, self.argv = vm, argv
        self.pid = vm.call("start", argv)

    def poll(self):
        """A CompletedProcess with the output so far; its returncode is None while it runs."""
        return subprocess.CompletedProcess(self.argv, *self.vm.call("poll", self.pid))

    def wait(self):
        wait_for(lambda: self.poll().returncode is not None, f"the end of {self.argv}", TIMEOUT_S)
        return self.poll()

    def stop(self, number=signal.SIGTERM):
        self.vm.call("kill", self.pid, number)
        return self.wait()


class GuestPath:
    """A file of the guest, with the methods of Path that tests need."""

    def __init__(self, vm, path):
        self.vm, self.path = vm, str(path)

    def __str__(self):
        return self.path

    def exists(self):
        return self.vm.call("exists", self.path)

    def read_bytes(self):
        return bytes.fromhex(self.vm.call("read", self.path))

    def read_text(self):
        return self.read_bytes().decode(errors="replace")

    def write_bytes(self, data):
        """Also makes the directories above."""
        self.vm.call("write", self.path, data.hex())

    def write_text(self, text):
        self.write_bytes(text.encode())


class VM:
    def __init__(self, modules=(), systemd=False, qemu=(), disk=None, root="/", build=BUILD,
                 kernel_args=""):
        """
        `modules` are words for modprobe, such as "i2c-stub chip_addr=0x50". `qemu` are further
        arguments. `disk` is a raw image, which becomes /dev/vda. `root` needs python3 and kmod.
        """
        self.build = Path(build).resolve()
        self.directory = Path(tempfile.mkdtemp(prefix="paneltest-vm-"))
        self.agent, self.qmp = Channel(), Channel()
        self.process = None
        try:
            self.boot(systemd, qemu, disk, root, kernel_args)
            for module in (["virtio_blk"] if disk else []) + list(modules):
                self.run("modprobe", *module.split())
        except BaseException:
            self.close()
            raise

    def boot(self, systemd, qemu, disk, root, kernel_args):
        kernel = Kernel()
        initramfs = kernel.initramfs(self.directory, checkout=ROOT, build=self.build,
                                     systemd="yes" if systemd else "no")
        # With -icount the guest's clock counts instructions, so a busy host does not make it late.
        argv = ["qemu-system-x86_64", "-accel", "tcg", "-icount", "shift=0", "-m", "1024",
                "-cpu", "qemu64,+rdrand",
                "-nodefaults", "-nic", "none", "-display", "none", "-no-reboot",
                "-kernel", kernel.image, "-initrd", initramfs, "-append",
                f"console=ttyS0 quiet panic=-1 mitigations=off cryptomgr.notests {kernel_args}",
                "-serial", f"file:{self.directory}/console",
                "-chardev", f"socket,id=qmp,fd={self.qmp.theirs.fileno()}",
                "-mon", "qmp,mode=control",
                "-chardev", f"socket,id=agent,fd={self.agent.theirs.fileno()}",
                "-device", "virtio-serial-pci,max_ports=2",
                "-device", "virtserialport,chardev=agent", *qemu]
        for tag, path in dict(root=root, checkout=ROOT, build=self.build,
                              modules=kernel.modules).items():
            argv += ["-virtfs", f"local,path={option(path)},mount_tag={tag},readonly=on,"
                     "security_model=none,multidevs=remap"]
        if disk:
            argv += ["-drive", f"file={option(disk)},format=raw,if=virtio"]
        with self.agent.theirs, self.qmp.theirs, open(self.directory / "qemu", "w") as log:
            self.process = subprocess.Popen(
                argv, stdin=subprocess.DEVNULL, stdout=log, stderr=log,
                pass_fds=[self.agent.theirs.fileno(), self.qmp.theirs.fileno()])
        self.call("exists", "/")
        self.monitor("qmp_capabilities")

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()

    def console(self):
        """What QEMU and the guest's kernel have printed."""
        logs = (self.directory / name for name in ("qemu", "console"))
        return "".join(log.read_text(errors="replace") for log in logs if log.exists())

    def call(self, *request, timeout=TIMEOUT_S):
        """Calls a method of the Agent in vm/agent.py."""
        try:
            self.agent.send(request)
            reply = self.agent.receive(timeout)
        except (OSError, ValueError) as error:
            raise AssertionError(f"no reply to {request}:\n{self.console()[-6000:]}") from error
        if "error" in reply:
            raise OSError(reply["error"])
        return reply["value"]

    def run(self, *command, status=0, stdin="", timeout=TIMEOUT_S):
        """Runs a line of shell, or a program and its arguments. `status` None allows any."""
        argv = argv_of(command)
        done = subprocess.CompletedProcess(argv, *self.call("run", argv, stdin, timeout=timeout))
        assert "Sanitizer" not in done.stderr and "runtime error" not in done.stderr, done.stderr
        assert status in (None, done.returncode), (
            f"{argv}: status {done.returncode}\n{done.stdout}\n{done.stderr}")
        return done

    def start(self, *command):
        """Like run(), in the background."""
        return GuestProcess(self, argv_of(command))

    def ctl(self, *args, status=None, **kwargs):
        return self.run(self.build / "paneltestctl", *args, status=status, **kwargs)

    def path(self, path):
        return GuestPath(self, path)

    def monitor(self, command, **arguments):
        """Runs a QMP command."""
        self.qmp.send({"execute": command, "arguments": arguments})
        while "return" not in (reply := self.qmp.receive()):
            assert "error" not in reply, reply
        return reply["return"]

    def screendump(self):
        """(width, height, RGB bytes) of the display that `qemu` added."""
        file = self.directory / "screen.ppm"
        self.monitor("screendump", filename=str(file))
        _, size, _, pixels = file.read_bytes().split(b"\n", 3)
        return *map(int, size.split()), pixels

    def cut_power(self):
        """What the guest has not yet handed to its disk is lost."""
        self.process.kill()
        self.process.wait()

    def close(self):
        if self.process:
            self.cut_power()
        self.agent.close()
        self.qmp.close()
        shutil.rmtree(self.directory, ignore_errors=True)
