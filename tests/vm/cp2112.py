"""
usage: cp2112.py CONTROL_SOCKET BENCH_SOCKET

A Silicon Labs CP2112 on /dev/uhid, wired to a simulated bench. The kernel's own driver makes a GPIO
chip and an I2C adapter of it. The reports are those of Silicon Labs' AN495.

The control socket takes a JSON list on a line: the name of a method of Control, and its arguments.
"""
import errno
import json
import os
import runpy
import select
import socket
import struct
import sys

# linux/uhid.h
UHID_OUTPUT, UHID_GET_REPORT, UHID_GET_REPORT_REPLY, UHID_CREATE2 = 6, 9, 10, 11
UHID_INPUT2, UHID_SET_REPORT, UHID_SET_REPORT_REPLY = 12, 13, 14
UHID_EVENT_SIZE = 4380
BUS_USB = 3

PIN_CONFIG, PIN_GET, PIN_SET, VERSION, BUS_CONFIG, LOCK_BYTE = 0x02, 0x03, 0x04, 0x05, 0x06, 0x20
READ, WRITE_READ, DATA_REQUEST, DATA, WRITE, STATUS_REQUEST, STATUS = range(0x10, 0x17)
COMPLETE, NOT_ACKNOWLEDGED = b"\x02\x05", b"\x03\x00"
DATA_MAX = 61

# A vendor's page, with input reports DATA and STATUS of 63 bytes each.
DESCRIPTOR = bytes.fromhex("0600ff 0901 a101 1500 26ff00 7508 953f"
                           "8513 0901 8102 8516 0901 8102 c0")


class BenchLink:
    def __init__(self, path):
        self.connection = socket.socket(socket.AF_UNIX)
        self.connection.connect(path)
        self.replies = self.connection.makefile()

    def ask(self, command):
        self.connection.sendall(command.encode() + b"\n")
        reply = self.replies.readline()
        assert reply.startswith("ok"), reply
        return reply[2:].strip()


class Eeprom:
    """The panel's EEPROM. An I2C device raises OSError where it would not acknowledge."""

    def __init__(self, bench):
        self.bench = bench
        self.offset = 0
        self.data_writes = []

    def write(self, data):
        if len(data) > 1:
            self.data_writes.append(data.hex())
        self.offset = data[0] if data else self.offset

    def read(self, count):
        reply = self.bench.ask(f"eeprom {self.offset} {count}")
        if reply == "nak":
            raise OSError
        self.offset = (self.offset + count) % 256
        return bytes.fromhex(reply)


class Pins:
    """Each pin goes to the bench's pin of that name, after a "!" through an inverter."""

    def __init__(self, bench, names):
        self.bench = bench
        self.names = [name.lstrip("!") for name in names]
        self.inverted = sum(1 << i for i, name in enumerate(names) if name.startswith("!"))
        self.config = bytes(4)
        self.latch = self.inverted
        self.active = 0

    def configure(self, config):
        self.config = config
        self.drive(0, 0)

    def drive(self, levels, mask):
        """A pin that is no output is held off by the fixture's pull resistor."""
        mask &= self.config[0]
        self.latch = self.latch & ~mask | levels & mask
        active = (self.latch ^ self.inverted) & self.config[0]
        for i, name in reversed(list(enumerate(self.names))):
            if name and (active ^ self.active) >> i & 1:
                self.bench.ask(f"set {name} {active >> i & 1}")
        self.active = active

    def levels(self):
        sensed = sum(int(self.bench.ask(f"get {name}")) << i for i, name in enumerate(self.names)
                     if name and not self.config[0] >> i & 1)
        return (sensed | self.active) ^ self.inverted


class Chip:
    def __init__(self, pins, devices, revision):
        self.pins, self.devices, self.revision = pins, devices, revision
        self.status, self.data = COMPLETE, b""
        self.transfers = []
        self.writes_to_lose = 0
        self.fd = os.open("/dev/uhid", os.O_RDWR)
        self.send(UHID_CREATE2, "128s64s64sHHIIII", b"CP2112 HID USB-to-SMBus Bridge", b"", b"",
                  len(DESCRIPTOR), BUS_USB, 0x10c4, 0xea90, 0, 0, data=DESCRIPTOR)

    def send(self, event, layout, *fields, data=b""):
        os.write(self.fd, struct.pack("<I" + layout, event, *fields) + data)

    def get_feature(self, number):
        if number == PIN_GET:
            return bytes([self.pins.levels()])
        return {PIN_CONFIG: self.pins.config, VERSION: bytes([0x0c, self.revision]),
                BUS_CONFIG: bytes(13), LOCK_BYTE: b"\xff"}.get(number)

    def set_feature(self, report):
        if report[0] == PIN_CONFIG:
            self.pins.configure(report[1:5])
        elif report[0] == PIN_SET:
            if self.writes_to_lose and report[2] & self.pins.active & ~report[1]:
                self.writes_to_lose -= 1
                return errno.EIO
            self.pins.drive(report[1], report[2])
        return 0

    def transfer(self, address, written, count):
        self.transfers.append((address, written.hex(), count))
        try:
            if written or not count:
                self.devices[address].write(written)
            self.status, self.data = COMPLETE, self.devices[address].read(count) if count else b""
        except (KeyError, OSError):
            self.status, self.data = NOT_ACKNOWLEDGED, b""

    def answer(self, report):
        self.send(UHID_INPUT2, "H", 64, data=report.ljust(64, b"\0"))

    def output(self, report):
        if report[0] == READ:
            self.transfer(report[1] >> 1, b"", int.from_bytes(report[2:4], "big"))
        elif report[0] == WRITE_READ:
            self.transfer(report[1] >> 1, report[5:5 + report[4]],
                          int.from_bytes(report[2:4], "big"))
        elif report[0] == WRITE:
            self.transfer(report[1] >> 1, report[3:3 + report[2]], 0)
        elif report[0] == STATUS_REQUEST:
            self.answer(struct.pack(">B2sHH", STATUS, self.status, 0, len(self.data)))
        elif report[0] == DATA_REQUEST:
            count = min(int.from_bytes(report[1:3], "big"), DATA_MAX, len(self.data))
            self.answer(bytes([DATA, self.status[0], count]) + self.data[:count])
            self.data = self.data[count:]

    def serve(self):
        event = os.read(self.fd, UHID_EVENT_SIZE)
        kind, request, number = struct.unpack_from("<IIB", event)
        if kind == UHID_GET_REPORT:
            value = self.get_feature(number)
            report = b"" if value is None else bytes([number]) + value
            self.send(UHID_GET_REPORT_REPLY, "IHH", request, not report, len(report), data=report)
        elif kind == UHID_SET_REPORT:
            self.send(UHID_SET_REPORT_REPLY, "IH", request, self.set_feature(event[12:76]))
        elif kind == UHID_OUTPUT:
            self.output(event[4:68])


class Control:
    def __init__(self, bench):
        self.bench = bench
        self.devices = {0x50: Eeprom(bench)}
        self.chip = None

    def plug(self, pins, revision):
        self.unplug()
        self.chip = Chip(Pins(self.bench, pins), self.devices, revision)

    def unplug(self):
        if self.chip:
            self.chip.pins.configure(bytes(4))
            os.close(self.chip.fd)
        self.chip = None

    def lose_writes(self, count):
        """So many writes that would take a high pin low fail, as on a bad USB cable."""
        self.chip.writes_to_lose = count

    def add_device(self, address, path, name, options):
        self.devices[address] = runpy.run_path(path)[name](self.bench, **options)

    def call_device(self, address, method, arguments):
        return getattr(self.devices[address], method)(*arguments)

    def eeprom_writes(self):
        taken, self.devices[0x50].data_writes = self.devices[0x50].data_writes, []
        return taken

    def transfers(self):
        taken, self.chip.transfers = self.chip.transfers, []
        return taken


def main(control_path, bench_path):
    control = Control(BenchLink(bench_path))
    listener = socket.socket(socket.AF_UNIX)
    listener.bind(control_path + ".new")
    listener.listen()
    os.rename(control_path + ".new", control_path)
    while True:
        watched = [listener, control.chip.fd] if control.chip else [listener]
        if listener not in select.select(watched, [], [])[0]:
            control.chip.serve()
            continue
        with listener.accept()[0] as client, client.makefile() as requests:
            name, *arguments = json.loads(requests.readline())
            client.sendall(json.dumps(getattr(control, name)(*arguments)).encode() + b"\n")


main(*sys.argv[1:])
