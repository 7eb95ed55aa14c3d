#!/usr/bin/python3 -S
"""
usage: opener.py PATH...

A program for the exec plugin that reads 12 V. Its identity says which of the paths it can open for
writing, as seen from inside the service.
"""
import errno
import os
import sys


def outcome(path):
    try:
        os.close(os.open(path, os.O_RDWR | os.O_NONBLOCK | os.O_NOCTTY))
        return "open"
    except OSError as error:
        return errno.errorcode[error.errno]


for line in sys.stdin:
    if line.startswith("connect"):
        print("ok", *map(outcome, sys.argv[1:]), flush=True)
    else:
        print("ok read 0.001" if line.startswith("describe") else "ok 12", flush=True)
