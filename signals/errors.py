"""The two ways in which a command fails. Each message names the cause and the remedy."""


class InputError(ValueError):
    """A file, stream or option cannot be used. Commands exit with status 2."""


class FaultError(RuntimeError):
    """A device, stream or process failed. Commands exit with status 3."""
