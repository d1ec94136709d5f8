"""Writing a file that other stations read, and may write too."""

import os
from contextlib import suppress
from pathlib import Path


def replace_whole(path: Path, content: bytes) -> None:
    """Even after a power cut, the file is the old one or the new one. Raises OSError.

    Unlike `written_whole`, it leaves the file as readable as any other in its folder.
    """
    draft = path.with_name(f".{path.name}.{os.getpid()}.draft")
    try:
        with draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        with suppress(OSError):
            draft.unlink()
