"""Drivers for electrical stimulators. Only the safety supervisor commands them."""

from regrasp.hardware.stimulators.registry import DRIVERS, Device, parse_device

__all__ = ["DRIVERS", "Device", "parse_device"]
