"""
A keyboard-mode scanner, made with uinput. It runs in the guest; support/typist.py drives it.

usage: typist.py SOCKET
Each connection brings a JSON line, [method, arguments...], and gets one back.
"""
import fcntl
import json
import os
import socket
import struct
import sys
import time

UI_DEV_CREATE, UI_DEV_SETUP, UI_GET_SYSNAME = 0x5501, 0x405c5503, 0x8040552c
UI_SET_EVBIT, UI_SET_KEYBIT = 0x40045564, 0x40045565
EV_SYN, EV_KEY, BUS_USB = 0, 1, 3


class Typist:
    def __init__(self):
        self.devices = {}

    def plug(self, name, usb_id, keys):
        """Returns the device's node."""
        fd = os.open("/dev/uinput", os.O_WRONLY)
        fcntl.ioctl(fd, UI_SET_EVBIT, EV_KEY)
        for key in keys:
            fcntl.ioctl(fd, UI_SET_KEYBIT, key)
        vendor, product = (int(half, 16) for half in usb_id.split(":"))
        fcntl.ioctl(fd, UI_DEV_SETUP,
                    struct.pack("4H80sI", BUS_USB, vendor, product, 1, name.encode(), 0))
        fcntl.ioctl(fd, UI_DEV_CREATE)
        sysname = fcntl.ioctl(fd, UI_GET_SYSNAME, bytes(64)).rstrip(b"\0").decode()
        node, = (f"/dev/input/{entry}" for entry in os.listdir(f"/sys/class/input/{sysname}")
                 if entry.startswith("event"))
        self.devices[node] = fd
        return node

    def unplug(self, node):
        os.close(self.devices.pop(node))

    def press(self, node, strokes, pause_s):
        """Sends each [key, value] as a report of its own, as a USB keyboard would."""
        for key, value in strokes:
            os.write(self.devices[node], struct.pack("llHHi", 0, 0, EV_KEY, key, value)
                     + struct.pack("llHHi", 0, 0, EV_SYN, 0, 0))
            time.sleep(pause_s)


def main():
    typist = Typist()
    with socket.socket(socket.AF_UNIX) as listener:
        listener.bind(sys.argv[1] + ".new")
        listener.listen()
        os.rename(sys.argv[1] + ".new", sys.argv[1])
        while True:
            with listener.accept()[0] as connection, connection.makefile() as lines:
                method, *arguments = json.loads(lines.readline())
                reply = getattr(typist, method)(*arguments)
                connection.sendall(json.dumps(reply).encode() + b"\n")


if __name__ == "__main__":
    main()
