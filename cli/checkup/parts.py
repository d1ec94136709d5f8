"""The parts that are checked, in order. Each has a module of its name here, with a `check`."""

# What to do if the check crashes or hangs.
PARTS = {
    "graphics": "Install or update the graphics driver.",
    "displays": "Run it on the station's own desktop, and restart that if it has frozen.",
    "sound": "Restart the sound service, or choose another output in the system's settings.",
    "lsl": "Reinstall it (pip install --force-reinstall pylsl), and unset PYLSL_LIB.",
    "ports": "Unplug the USB devices, and plug them in one by one to find the faulty one.",
    "headset": "Start the headset's software again, or update it.",
    "disk": "Check that the disk is connected, and any network share is reachable.",
    "station": "Check the station's devices with: regrasp devices",
}
