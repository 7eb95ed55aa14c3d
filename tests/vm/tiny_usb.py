"""
usage: tiny_usb.py EDID_FILE

An i2c-tiny-usb adapter on the kernel's USB/IP host, with an E-DDC EEPROM on its bus. Unlike the
CP2112, it does transfers of three messages. Each message is printed: address, what was written or
how much was read, and "stop" after the last of a transfer.
"""
import socket
import struct
import sys

DESCRIPTORS = {
    1: struct.pack("<BBHBBBBHHHBBBB", 18, 1, 0x110, 0xff, 0, 0, 8, 0x0403, 0xc631, 0x100,
                   0, 0, 0, 1),
    2: bytes([9, 2, 18, 0, 1, 1, 0, 0x80, 50, 9, 4, 0, 0, 0, 0xff, 0, 0, 0]),
}
GET_DESCRIPTOR, VENDOR = 6, 0x40
GET_FUNCTIONS, GET_STATUS, IO, IO_END = 1, 3, 4, 2
ACKNOWLEDGED, NOT_ACKNOWLEDGED = b"\1", b"\2"
I2C_FUNC_I2C = 1
RET_SUBMIT, FULL_SPEED = 3, 2


class Adapter:
    def __init__(self, edid):
        self.edid = edid
        self.segment = self.offset = 0
        self.status = ACKNOWLEDGED

    def message(self, address, written, count, stop):
        print(f"{address:#x} {written.hex() or count}{' stop' * stop}", flush=True)
        self.status = ACKNOWLEDGED if address in (0x30, 0x50) else NOT_ACKNOWLEDGED
        if written and address == 0x30:
            self.segment = written[0]
        elif written and address == 0x50:
            self.offset = written[0]
        data = self.edid[self.segment * 256 + self.offset:][:count].ljust(count, b"\xff")
        if stop:
            self.segment = 0
        return data

    def control(self, setup, written):
        kind, request, value, index, length = struct.unpack("<BBHHH", setup)
        if not kind & VENDOR:
            return DESCRIPTORS.get(value >> 8, b"")[:length] if request == GET_DESCRIPTOR else b""
        if request & IO:
            return self.message(index, written, length - len(written), bool(request & IO_END))
        return {GET_FUNCTIONS: struct.pack("<I", I2C_FUNC_I2C),
                GET_STATUS: self.status}.get(request, b"")


def main(path):
    with open(path, "rb") as file:
        adapter = Adapter(file.read())
    ours, kernels = socket.socketpair()
    with open("/sys/devices/platform/vhci_hcd.0/attach", "w") as attach:
        attach.write(f"0 {kernels.fileno()} 1 {FULL_SPEED}")
    while header := ours.recv(48, socket.MSG_WAITALL):
        number, inward, length, setup = struct.unpack(">4xI4xI8xI12x8s", header)
        written = b"" if inward or not length else ours.recv(length, socket.MSG_WAITALL)
        data = adapter.control(setup, written)
        ours.sendall(struct.pack(">II16xI20x", RET_SUBMIT, number, len(data or written)) + data)


main(sys.argv[1])
