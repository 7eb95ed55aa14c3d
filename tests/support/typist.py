"""Keyboard-mode scanners in the virtual machine."""
import json

from support.product import ROOT, wait_for

SOCKET = "/run/typist"
USB_ID = "05e0:1200"
TAB, ENTER, CONTROL, SHIFT, SPACE, CAPS_LOCK, RIGHT_BRACE = 15, 28, 29, 42, 57, 58, 27

# By the kernel's code of each row's first key: the row as it is printed, and with Shift.
ROWS = {
    "us": {2: ("1234567890-=", "!@#$%^&*()_+"), 16: ("qwertyuiop[]", "QWERTYUIOP{}"),
           30: ("asdfghjkl;", "ASDFGHJKL:"), 44: ("zxcvbnm,./", "ZXCVBNM<>?")},
    "fr": {2: ("&é\"'(-è_çà)=", "1234567890°+"), 16: ("azertyuiop", "AZERTYUIOP"),
           30: ("qsdfghjklm", "QSDFGHJKLM"), 44: ("wxcvbn,;:!", "WXCVBN?./§")},
}


def strokes(text, layout="us"):
    """The [key, value] pairs that type `text`."""
    chords = {"\r": [ENTER], "\t": [TAB], " ": [SPACE], "\x1d": [CONTROL, RIGHT_BRACE]}
    for first, (plain, shifted) in ROWS[layout].items():
        chords |= {character: [key] for key, character in enumerate(plain, first)}
        chords |= {character: [SHIFT, key] for key, character in enumerate(shifted, first)}
    return [stroke for character in text for stroke in
            [[key, 1] for key in chords[character]] + [[key, 0] for key in chords[character][::-1]]]


class Typist:
    """Plugs a scanner in; several can share a machine."""

    def __init__(self, vm, name="Barcode Scanner", usb_id=USB_ID, keys=range(1, 128)):
        self.vm, self.identity = vm, (name, usb_id, list(keys))
        if not vm.path(SOCKET).exists():
            vm.run("modprobe", "-a", "uinput", "evdev")
            vm.start("python3", "-S", ROOT / "tests/vm/typist.py", SOCKET)
            wait_for(vm.path(SOCKET).exists, "the typist", 300)
        self.plug()

    def call(self, *request):
        return json.loads(self.vm.call("ask", SOCKET, json.dumps(request)))

    def plug(self):
        self.node = self.call("plug", *self.identity)

    def unplug(self):
        if self.node:
            self.call("unplug", self.node)
        self.node = None

    def press(self, keys, pause_s=0.002):
        self.call("press", self.node, keys, pause_s)

    def type(self, text, layout="us"):
        """End `text` with a carriage return for Enter."""
        self.press(strokes(text, layout))
