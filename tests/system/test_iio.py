"""The iio plugin against an iiod that has only attributes. Buffers run in the virtual machine."""
import contextlib
import socket
import threading
import time

import pytest

from support.instruments import drive, refusal
from support.product import BUILD

pytestmark = pytest.mark.skipif(not (BUILD / "plugins/iio.la").exists(), reason="built without iio")


def serve(listener, attributes, reads):
    rate = '<attribute name="sampling_frequency"/>' * ("sampling_frequency" in attributes)
    context = ('<context name="xml"><device id="iio:device0" name="adc">'
               '<channel id="voltage0" type="input">'
               '<scan-element index="0" format="le:s16/16&gt;&gt;0"/>'
               f'<attribute name="raw"/><attribute name="scale"/></channel>{rate}'
               '</device></context>')
    with listener, listener.accept()[0] as client, contextlib.suppress(ConnectionError):
        for words in filter(None, map(str.split, client.makefile("r"))):
            if words[0] == "READ":
                reads[words[-1]] = time.monotonic()
            text = context if words[0] == "PRINT" else attributes.get(words[-1])
            reply = {"VERSION": "0.24.0000000", "TIMEOUT": "0"}.get(words[0], "-22")
            client.sendall((f"{len(text)}\n{text}\n" if text else f"{reply}\n").encode())


def drive_adc(command, **attributes):
    """The command's outcome, and when each attribute was last read."""
    listener = socket.create_server(("127.0.0.1", 0))
    uri = f"ip:127.0.0.1:{listener.getsockname()[1]}"
    reads = {}
    attributes.update(raw="1650", scale="2")
    threading.Thread(target=serve, args=[listener, attributes, reads], daemon=True).start()
    identity, outcome = drive("iio", command, uri=uri, device="adc", rate_hz=1e6)
    # A port that is missing here would be missing from the next connection too.
    assert identity == f"adc (iio:device0) on {uri}"
    return outcome, reads


def test_a_reading_waits_for_a_conversion_of_its_own():
    volts, reads = drive_adc("read voltage0", sampling_frequency="5")
    assert volts == pytest.approx(3.3) and reads["raw"] - reads["scale"] >= 2 / 5


def test_a_rate_that_nothing_confirms_is_not_believed():
    assert drive_adc("read voltage0")[0] == pytest.approx(3.3)
    armed, _ = drive_adc("arm rising 1 0.001 0.002 1e-6 voltage0 0 4")
    assert "neither its rate nor time stamps" in refusal(armed)
