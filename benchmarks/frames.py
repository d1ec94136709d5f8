"""Frames a second, and Python's time in a frame, in every tier and through panda3d-simplepbr.

    python benchmarks/frames.py [--window] [--size 1280 720] [--pictures FOLDER]

Each row plays one trial of every movement: the cue, the movement and the reward. The scene is set
30 times a second of play, and evenly spread frames of these are drawn to the last pixel.
"""

import argparse
import os
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from itertools import cycle
from math import sin
from multiprocessing import get_context
from pathlib import Path
from typing import Protocol

import numpy as np
from panda3d import core as p3d

from regrasp.game.display import add_layer
from regrasp.game.layers import Layers, aim_lens
from regrasp.game.messages import GROWTH_STEPS, PlaceName, Setup, View
from regrasp.game.process import ENVIRONMENT
from regrasp.game.quality import TIERS
from regrasp.game.stage import Stage
from regrasp.game.tasks.catalogue import task_for
from regrasp.game.timeline import Frame, Timeline
from regrasp.signals.movement import ARM_JOINTS, FLEX, GRIPS, MOVEMENTS, OBJECTS, TARGETS, Movement
from regrasp.signals.preferences import Quality, Viewing

RATE = 30
CUE_S, FEEDBACK_S, REST_S = 1.0, 2.5, 0.7
COMPARED: Movement = "extend-and-grasp"  # the default level's, and the peer's only one
ACTIONS = {"elbow": FLEX, "targets": TARGETS[0], "grips": GRIPS[0], "take": next(iter(OBJECTS))}
PLACES: tuple[PlaceName, ...] = ("garden", "kitchen", "workshop")
GROWN = View("fixation", growth=GROWTH_STEPS, score=120, trial=12, n_trials=40, run=2, n_runs=6)


@dataclass(frozen=True)
class Row:
    name: str
    quality: Quality
    n_drawn: int  # frames of each trial
    has_opengl: bool = True
    is_peer: bool = False


ROWS = [
    Row("`low`", "low", 32),
    Row("`low`, p3tinydisplay", "low", 16, has_opengl=False),
    Row("`medium`", "medium", 6),
    Row("`high`", "high", 6),
    Row("panda3d-simplepbr, as `low`", "low", 6, is_peer=True),
    Row("panda3d-simplepbr, as `medium`", "medium", 6, is_peer=True),
]


class Renderer(Protocol):
    timeline: Timeline
    renderer: str

    def set(self, frame: Frame) -> None: ...
    def draw(self) -> bool: ...
    def photograph(self, time: float) -> p3d.PNMImage: ...


class Peer:
    """The same layers, meshes and samples, with simplepbr's shading and its shadows off."""

    def __init__(self, setup: Setup) -> None:
        import simplepbr
        from direct.showbase.ShowBase import ShowBase

        kind = "window-type onscreen" if setup.window else "window-type offscreen"
        module = "pandagl" if setup.window or os.name == "nt" else "p3headlessgl"
        settings = [kind, f"load-display {module}", "win-size {} {}".format(*setup.size)]
        settings += ["audio-library-name null", "notify-level fatal", "print-pipe-types false"]
        settings += ["sync-video false", "gl-finish true", "auto-flip true", "model-cache-dir"]
        p3d.load_prc_file_data("peer", "\n".join(settings))
        self._base = base = ShowBase()
        self.renderer = base.win.get_gsg().get_driver_renderer()
        task, tier = task_for(setup.movement, setup.side), TIERS[setup.viewing.quality]
        self.timeline = Timeline.of(task)
        self._layers = layers = Layers(setup, task, "fixed function", tier)
        layers.resize(*setup.size)
        # The place's light is painted on, and it lies behind the scene's shadows.
        layers.place.root.set_light(base.render.attach_new_node(p3d.AmbientLight("painted")))
        layers.place.root.set_bin("background", -1, 1)
        for root in (layers.place.root, layers.scene.root):
            root.reparent_to(base.render)
        base.disable_mouse()
        base.camera.set_mat(layers.seat)
        aim_lens(base.camLens, task.viewpoint.film(setup.size[0] / setup.size[1]), (0, 0))
        simplepbr.init(msaa_samples=tier.samples, max_lights=1, enable_shadows=False)
        add_layer(base.win, layers.overlay.camera).set_sort(100)

    def set(self, frame: Frame) -> None:
        self._layers.update(frame)

    def draw(self) -> bool:
        self._base.task_mgr.step()
        return True

    def photograph(self, time: float) -> p3d.PNMImage:
        self.set(self.timeline.frame(time))
        self.draw()
        picture = p3d.PNMImage()
        self._base.win.get_screenshot(picture)
        return picture


def trial(movement: Movement) -> Iterator[tuple[float, View]]:
    """The view at each frame. Streams of values change ten times a second, as in play."""
    cued = replace(GROWN, cue="right", action=ACTIONS.get(movement))
    for seconds in np.arange(0, CUE_S + FEEDBACK_S + REST_S, 1 / RATE).tolist():
        wave = sin(3 * round(seconds, 1))
        if seconds < CUE_S:
            view = replace(cued, phase="cue")
        elif seconds >= CUE_S + FEEDBACK_S:
            view = replace(GROWN, phase="rest", earned=10, stars=3)
        elif movement in ("elbow", "open-hand"):
            view = replace(cued, phase="feedback", extent=(1 + wave) / 2)
        elif movement == "free-arm":
            posture, goal = ((share * wave,) * len(ARM_JOINTS) for share in (0.6, 0.9))
            view = replace(cued, phase="feedback", posture=posture, goal=goal)
        else:
            view = replace(cued, phase="feedback", moving="right")
        yield seconds, view


def play(stage: Renderer, movement: Movement, n_drawn: int) -> tuple[float, list[float]]:
    """Frames a second, and the seconds of Python in each frame."""
    stage.timeline.show(-1.0, replace(GROWN, phase="cue", cue="right"))
    stage.photograph(-0.5)  # loads the textures and shaders
    views = list(trial(movement))
    drawn = set(np.linspace(0, len(views) - 1, n_drawn).round().tolist())
    python, whole = [], []
    for index, (seconds, view) in enumerate(views):
        start = time.perf_counter()
        if view != stage.timeline.view:
            stage.timeline.show(seconds, view)
        stage.set(stage.timeline.frame(seconds))
        python.append(time.perf_counter() - start)
        if index in drawn:
            stage.draw()
            whole.append(time.perf_counter() - start)
    return len(whole) / sum(whole), python


def longest_frame_of_growth(stage: Stage) -> float:
    stage.timeline.show(10.0, replace(GROWN, phase="rest", growth=GROWTH_STEPS - 1))
    frames: list[float] = []
    while not frames or stage.is_redrawing_place:
        start = time.perf_counter()
        stage.set(stage.timeline.frame(10.0))
        stage.draw()
        frames.append(time.perf_counter() - start)
    return max(frames)


def measure(row: Row, options: argparse.Namespace) -> tuple[str, str]:
    """The table's row, and the renderer's name."""
    if not row.has_opengl:
        # Mesa then finds no driver.
        os.environ |= {"__EGL_VENDOR_LIBRARY_FILENAMES": "none", "LIBGL_DRIVERS_PATH": "none"}
    rates, python, growth = {}, {}, ""
    movements = [COMPARED, *(m for m in MOVEMENTS if m != COMPARED and not row.is_peer)]
    for movement, place in zip(movements, cycle(PLACES)):
        setup = Setup(
            "Benchmark",
            movement,
            options.window,
            realtime=True,
            size=tuple(options.size),
            place=place,
            viewing=Viewing(quality=row.quality),
        )
        stage: Renderer = Peer(setup) if row.is_peer else Stage(setup)
        if ("p3tinydisplay" in stage.renderer) == row.has_opengl:
            return f"| {row.name} | not available here | | | | |", stage.renderer
        rates[movement], python[movement] = play(stage, movement, row.n_drawn)
        if movement == COMPARED and options.pictures:
            stage.timeline.show(5.0, replace(GROWN, phase="feedback", cue="left", moving="left"))
            path = options.pictures / f"row-{ROWS.index(row) + 1}.png"
            stage.photograph(6.5).write(p3d.Filename.from_os_specific(str(path)))
        if movement == COMPARED and isinstance(stage, Stage):
            growth = f"{1000 * longest_frame_of_growth(stage):.0f}"
        p3d.GraphicsEngine.get_global_ptr().remove_all_windows()
    slowest = min(rates, key=rates.__getitem__)
    dearest = max(python, key=lambda movement: np.mean(python[movement]))
    cells = [
        row.name,
        f"{rates[COMPARED]:.1f}",
        "" if row.is_peer else f"{rates[slowest]:.1f} (`{slowest}`)",
        f"{1000 * np.mean(python[dearest]):.1f} (`{dearest}`)",
        f"{1000 * np.percentile(np.concatenate(list(python.values())), 99):.1f}",
        growth,
    ]
    return f"| {' | '.join(cells)} |", stage.renderer


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--window", action="store_true", help="draw in a window, not offscreen")
    parser.add_argument("--size", type=int, nargs=2, default=(1280, 720))
    parser.add_argument("--pictures", type=Path, help="save a frame of each row in this folder")
    options = parser.parse_args()
    if options.pictures:
        options.pictures.mkdir(parents=True, exist_ok=True)
    print(
        "| renderer | frames/s, two hands | frames/s, slowest movement "
        "| Python ms, mean of the dearest movement | Python ms, 99th percentile "
        "| longest frame as the place grows, ms |"
    )
    print("|---" * 6 + "|")
    renderers = []
    os.environ |= ENVIRONMENT  # the game's own, which each row's process inherits
    for row in ROWS:
        # Panda3D picks its renderer once in a process.
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            line, renderer = pool.submit(measure, row, options).result()
        print(line, flush=True)
        renderers.append(renderer)
    print("\n{}×{}".format(*options.size), f"on {os.cpu_count()} cores: {renderers[0]}")


if __name__ == "__main__":
    main()
