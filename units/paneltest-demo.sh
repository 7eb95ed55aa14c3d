#!/bin/sh
# The demo of an installed paneltest, wherever that was put.
programs=$(dirname "$(readlink -f "$0")")
exec "$programs/../share/paneltest/demo" "$programs" "$@"
