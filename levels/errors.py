"""Kept apart from the schema, so that catching the error costs no import time."""


class SettingsError(ValueError):
    """A mistake in a settings file. The message names the file, the key and what is allowed."""
