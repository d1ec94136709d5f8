"""The safety supervisor: the one process that talks to a device, and can refuse anything."""
