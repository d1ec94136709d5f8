"""With this folder on PYTHONPATH, the game logs when each frame is done, and what moves in it."""

import os
import sys
from pathlib import Path


def _log_frames(path: Path) -> None:
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # as the game would, before NumPy loads
    from regrasp.game.stage import Stage
    from regrasp.signals.clock import now

    log, draw = path.open("w", buffering=1), Stage.draw

    def draw_and_log(self: Stage) -> bool:
        is_seen = draw(self)
        log.write(f"{now()}\t{int(bool(self.frame and self.frame.view.moving))}\n")
        return is_seen

    Stage.draw = draw_and_log  # type: ignore[method-assign]


if "regrasp.game.process" in sys.orig_argv:
    _log_frames(Path(os.environ["REGRASP_FRAME_LOG"]))
