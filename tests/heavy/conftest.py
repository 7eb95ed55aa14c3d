"""Tests that need a virtual machine, a broker, a browser or another Debian root."""
