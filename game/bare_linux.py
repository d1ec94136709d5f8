"""Drawing offscreen on a Linux that has no X11 library, such as a slim container.

Panda3D's software renderer links libX11, but never calls it offscreen. So any library will do
under that name, provided that the renderer's symbols are bound only when first used.
"""

import ctypes
import os
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path

_X11 = "libX11.so.6"
_STAND_IN_FOLDER = "REGRASP_X11_STAND_IN"


def do_without_x11() -> None:
    """Call it first: it may start the process anew, as the loader reads its path only once."""
    if sys.platform != "linux" or os.environ.get("DISPLAY"):
        return
    spec = find_spec("panda3d")
    if spec is None or spec.origin is None:
        return
    panda = Path(spec.origin).parent
    if folder := os.environ.pop(_STAND_IN_FOLDER, None):
        # ctypes' own loading binds every symbol at once.
        ctypes.CDLL(None).dlopen(bytes(panda / "libp3tinydisplay.so"), os.RTLD_LAZY)
        (Path(folder) / _X11).unlink()
        Path(folder).rmdir()
    elif not _loads(_X11) and (harmless := next(panda.glob("libp3dtool.so*"), None)):
        folder = tempfile.mkdtemp(prefix="regrasp-")
        (Path(folder) / _X11).symlink_to(harmless)
        path = os.pathsep.join(filter(None, (folder, os.environ.get("LD_LIBRARY_PATH"))))
        environment = {**os.environ, _STAND_IN_FOLDER: folder, "LD_LIBRARY_PATH": path}
        os.execve(sys.executable, sys.orig_argv, environment)


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True
