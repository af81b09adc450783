"""Devices wired straight to a Raspberry Pi's GPIO pins."""
