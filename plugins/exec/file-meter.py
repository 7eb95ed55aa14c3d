#!/usr/bin/python3
# SPDX-License-Identifier: MIT
"""file-meter.py DIRECTORY: an instrument for the exec plugin, whose channels are files.

It reads an ADC under /sys/bus/iio/devices, for one. For a vendor's library, replace FileMeter.
"""
import sys
from pathlib import Path


class FileMeter:
    def __init__(self, directory: Path) -> None:
        self.directory = directory

    def connect(self) -> str:
        return f"files in {self.directory.resolve(strict=True)}"

    def read(self, channel: str) -> float:
        return float((self.directory / channel).read_text())


def answer(meter: FileMeter, request: list[str]) -> str:
    if request[0] == "describe":
        return "read 0.001"
    if request[0] == "connect":
        return meter.connect()
    if request[0] == "read":
        return repr(meter.read(request[1]))
    raise ValueError(f"this meter cannot {request[0]}")


def main() -> None:
    meter = FileMeter(Path(sys.argv[1]))
    # What a library prints goes to the log, where it cannot be taken for a reply.
    replies, sys.stdout = sys.stdout, sys.stderr
    for line in sys.stdin:
        try:
            print("ok", answer(meter, line.split()), file=replies, flush=True)
        except (OSError, ValueError) as error:
            print("error", *str(error).split(), file=replies, flush=True)


if __name__ == "__main__":
    main()
