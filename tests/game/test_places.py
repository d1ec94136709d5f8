"""The places: how they look and grow, and how they are baked."""

import shutil
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
import pytest

from regrasp.game.messages import GROWTH_STEPS
from regrasp.game.physique import SKIN_TONES
from regrasp.game.places import baked, place
from regrasp.game.places.place import FOLDER, Place
from regrasp.game.viewpoint import NARROWEST, SEATED
from regrasp.signals.errors import FaultError
from scripts.places import daylight, forms, pack, schedule
from scripts.places.design import Design
from scripts.places.light import bake
from scripts.places.mesh import Mesh
from scripts.places.model import Finish
from tests.game.place_camera import (
    HEIGHT,
    NAMES,
    NOTHING,
    WIDTH,
    differing,
    look_about,
    watch_growth,
)

TURNS = [(0, 0), (90, 0), (180, 0), (270, 0), (0, 90), (0, -90)]
each_place = pytest.mark.parametrize("name", NAMES)


@pytest.fixture(scope="module")
def seen():
    """What was seen of each place's growth, and through each kind of OpenGL."""
    with ProcessPoolExecutor(3, get_context("spawn"), max_tasks_per_child=1) as pool:
        jobs = {name: pool.submit(watch_growth, name) for name in NAMES}
        for renderer, turns in (("fixed function", TURNS), ("core profile", [])):
            jobs[renderer] = pool.submit(look_about, renderer, turns)
        return {name: job.result() for name, job in jobs.items()}


def changes_of(seen, name):
    """(steps, rows, columns), without the corners that the counters cover."""
    changes = np.unpackbits(seen[name]["changes"], axis=-1, count=WIDTH)
    changes[:, : HEIGHT // 9, : WIDTH // 3] = changes[:, : HEIGHT // 9, -WIDTH // 3 :] = 0
    return changes


def mat_of(picture):
    """The pixels of the part of the table that the arms and props use."""
    down, across = (np.mgrid[:HEIGHT:3, :WIDTH:3] + 0.5) / [[[HEIGHT]], [[WIDTH]]]
    spots = zip(across[down > 0.3], down[down > 0.3], strict=True)
    x, y, _ = np.array([SEATED.point_at(spot, NARROWEST, 0) for spot in list(spots)[::7]]).T
    return picture[::3, ::3][down > 0.3][::7][(np.abs(x) < 0.45) & (y < 0.42)]


def lab(colours):
    """CIELAB, of sRGB from 0 to 1."""
    to_xyz = [(0.4339, 0.3762, 0.1899), (0.2126, 0.7152, 0.0722), (0.0177, 0.1095, 0.8728)]
    x, y, z = np.cbrt(np.power(colours, 2.2) @ np.transpose(to_xyz)).T
    return np.stack([116 * y - 16, 500 * (x - y), 200 * (y - z)], -1)


@pytest.mark.slow
@each_place
def test_every_step_is_seen_from_the_seat(seen, name):
    pixels = changes_of(seen, name).sum((1, 2))
    assert len(pixels) == GROWTH_STEPS
    assert pixels.min() >= 10, f"step {pixels.argmin() + 1}"


@pytest.mark.slow
@each_place
def test_both_sides_grow_in_every_session(seen, name):
    sides = changes_of(seen, name).reshape(25, -1, HEIGHT, 2, WIDTH // 2).sum((1, 2, 4))
    assert sides.min() >= 10


@pytest.mark.slow
@each_place
def test_a_place_starts_furnished_and_ends_much_fuller(seen, name):
    first, last = (seen[name][when][: HEIGHT * 2 // 5] for when in ("first", "last"))
    patches = first.reshape(4, -1, 10, WIDTH // 10, 3)
    assert (patches.std((1, 3)).max(-1) > 12).mean() > 0.9
    assert first[..., 0].mean() > first[..., 2].mean() + 20
    assert differing(first, last).mean() > 0.12


@pytest.mark.slow
@each_place
def test_growth_can_be_taken_back(seen, name):
    assert np.array_equal(seen[name]["first"], seen[name]["again"])


@pytest.mark.slow
@each_place
def test_the_mat_is_quiet_and_unlike_every_skin(seen, name):
    first, last = (lab(mat_of(seen[name][when]) / 255) for when in ("first", "last"))
    assert np.abs(first - last).max() < 4
    assert 42 < last[:, 0].mean() < 58
    assert last.std(0).max() < 4
    assert np.linalg.norm(lab(SKIN_TONES)[:, None] - last, axis=-1).min() > 25


@each_place
def test_nothing_stands_where_the_arms_move(name):
    for piece in baked.read(FOLDER / f"{name}.npz").values():
        x, y, z = piece.points.T
        assert not ((np.abs(x) < 0.45) & (y > -0.3) & (y < 0.42) & (z > 0.001) & (z < 0.9)).any()


@pytest.mark.slow
def test_a_turned_head_finds_no_gap(seen):
    for name, pictures in seen["fixed function"].items():
        # A lone pixel can fall between two boards.
        assert (np.array(pictures) == NOTHING).all(-1).sum() < 20, name


@pytest.mark.slow
@pytest.mark.parametrize("renderer", ["fixed function", "core profile"])
def test_the_renderers_agree(seen, renderer):
    for name, (picture, *_) in seen[renderer].items():
        assert np.abs(picture - seen[name]["last"]).mean() < 6, name


@each_place
def test_an_unchanged_step_touches_no_geometry(name):
    shown = Place(name)

    def stamps():
        geoms = [child.node().get_geom(0) for child in shown.root.children]
        return [
            (each.get_modified().seq, each.get_vertex_data().get_modified().seq) for each in geoms
        ]

    bare = stamps()
    shown.grow(GROWTH_STEPS)
    full = stamps()
    shown.grow(GROWTH_STEPS)
    shown.grow(GROWTH_STEPS + 9)
    assert bare != full == stamps()


@each_place
def test_the_assets_are_current_and_small(name):
    path = FOLDER / f"{name}.npz"
    with np.load(path) as file:
        assert file["source"] == pack.fingerprint(), "run python -m scripts.places"
    assert sum(len(piece.triangles) for piece in baked.read(path).values()) < 150_000
    assert path.stat().st_size < 1_500_000


@pytest.mark.parametrize("damaged", ["kitchen.npz", baked.TEXTURES])
def test_a_damaged_asset_is_named(tmp_path, monkeypatch, damaged):
    shutil.copytree(FOLDER, tmp_path, dirs_exist_ok=True)
    content = bytearray((FOLDER / damaged).read_bytes())
    content[5000:6000] = bytes(1000)
    (tmp_path / damaged).write_bytes(content)
    monkeypatch.setattr(place, "FOLDER", tmp_path)
    with pytest.raises(FaultError, match=f"{damaged} cannot be read"):
        Place("kitchen")


def ball_over_board():
    design = Design(daylight.indoors((0, 0, 9)))
    design.add(forms.box((-0.12, 0.12), (0.2, 0.4), (-0.01, 0), Finish("c0c0c0")))
    design.grow([forms.ball(0.03, Finish("ff0000")).at(0, 0.3, 0.1)])
    return design


def test_a_shadow_comes_with_its_thing_and_falls_away_from_the_light(monkeypatch):
    monkeypatch.setattr(schedule, "GROWTH_STEPS", 1)
    design = ball_over_board()
    mesh = Mesh.of(design)
    colouring, again = (bake(mesh, mesh.seen_triangles(), design.light, 25) for _ in range(2))
    assert np.array_equal(colouring.colours, again.colours)
    is_shadow = (colouring.steps == 1) & (mesh.steps[colouring.points] == 0)
    darkest = colouring.points[is_shadow][colouring.colours[is_shadow].sum(1).argmin()]
    to_sun = np.array(design.light.to_sun)
    assert mesh.points[darkest] == pytest.approx(
        (0, 0.3, 0.1) - 0.1 * to_sun / to_sun[2], abs=0.035
    )


def test_too_little_growth_is_refused():
    with pytest.raises(ValueError, match="Only 1 things grow in plain sight"):
        schedule.by_step(ball_over_board())
