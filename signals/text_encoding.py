"""Which encoding a text file was saved in."""

import codecs
import re

_MARKS = (  # UTF-32 first, as its mark begins with UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WINDOWS_FALLBACK = "regrasp-windows-1252"
TELLING_BYTES = 512


def codec_of(content: bytes) -> tuple[str, str] | None:
    """The encoding and the handling of errors, by the first `TELLING_BYTES`. None if no text."""
    start = content[:TELLING_BYTES]
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding, "replace"
    start = start.rstrip(b"\0")  # padding
    if start.count(0) <= max(1, len(start) // 100):
        return "utf-8-sig", _WINDOWS_FALLBACK
    for encoding, high, low in (("utf-16-le", 1, 0), ("utf-16-be", 0, 1)):
        if start[high::2].count(0) > len(start) / 3 and 0 not in start[low::2]:
            return encoding, "replace"
    return None


def decode_western(content: bytes) -> str:
    """For a field within a binary file, which has no mark to go by."""
    return content.decode("utf-8", _WINDOWS_FALLBACK)


def is_other_code_page(content: bytes) -> bool:
    """Whether it would be misread. Western text has its accents one or two at a time."""
    if codec_of(content) != ("utf-8-sig", _WINDOWS_FALLBACK):
        return False
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        return bool(re.search(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]", content))
    return False


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    """Bytes that are no UTF-8 come from Windows-1252, or from Latin-1, which it contains."""
    assert isinstance(error, UnicodeDecodeError)
    return bytes(error.object[error.start : error.end]).decode("cp1252", "replace"), error.end


codecs.register_error(_WINDOWS_FALLBACK, _as_windows_1252)
