"""Keeping a spreadsheet from running a cell of text as a formula, in a way that can be undone."""

import re

_SIGN = r"[=+\-@\uff1d\uff0b\uff0d\uff20]"  # the full-width ones count too
# An opening quotation mark would swallow the rest of a table that quotes nothing.
_OPENING = rf"""(?=['\s]*(?:{_SIGN}|"))"""
# Another locale's spreadsheet splits a line at these, and would find a formula after one.
_SEPARATOR, _AFTER_SEPARATOR = r"(?<=[,;\t\r\n])", rf"""(?=['"\s]*{_SIGN})"""
_RISK = re.compile(rf"^{_OPENING}|{_SEPARATOR}{_AFTER_SEPARATOR}")
_GUARD = re.compile(rf"^'{_OPENING}|{_SEPARATOR}'{_AFTER_SEPARATOR}")


def guarded(text: str) -> str:
    """With an apostrophe before each risk, even one that has its own, so that it reads back."""
    return _RISK.sub("'", text)


def unguarded(cell: str) -> str:
    return _GUARD.sub("", cell)
