"""The small pictures for the console, from every kind of output."""

import io

import numpy as np
import pytest
from PIL import Image

from regrasp.game.glimpses import WIDEST
from regrasp.game.messages import Alive, FocusLost, Glimpse, Glimpsed, View
from regrasp.signals.clock import now
from tests.game.conftest import NO_GL

_SMALL = (80, 45)


def glimpse(game):
    game.child.send(Glimpse())
    answer = game.receive(Alive | FocusLost)
    assert isinstance(answer, Glimpsed), answer
    return Image.open(io.BytesIO(answer.jpeg))


def difference(picture, pixels):
    other = Image.fromarray(pixels.astype(np.uint8))
    ours, theirs = (np.asarray(each.resize(_SMALL), float) for each in (picture, other))
    return np.abs(ours - theirs).mean()


@pytest.mark.parametrize("output", ["window", "offscreen", "software", "fast"])
@pytest.mark.slow
def test_a_glimpse_is_the_patients_view_and_comes_only_when_asked(start, request, output):
    environment = NO_GL if output == "software" else {}
    if output == "window":
        environment = {"DISPLAY": request.getfixturevalue("display")}
    game = start(environment, window=output == "window", realtime=output != "fast")
    for view in (View("paused"), View("fixation")):
        at = now() - 60
        game.show(at, view)
        game.show(at + 59, view)  # a fast run's clock is that of its messages
        picture, whole = glimpse(game), game.picture(at + 59)
        assert picture.format == "JPEG" and WIDEST / 2 < picture.width <= WIDEST
        assert difference(picture, whole) < 3
    assert [game.receive(FocusLost) for _ in range(8)] == [Alive()] * 8


def test_no_glimpse_holds_back_a_cue(start):
    game = start(NO_GL, realtime=True)
    game.show(now() - 1, View("ready"))
    game.child.send(Glimpse())
    assert [game.receive(()) for _ in range(5)] == [Alive()] * 5
    game.show(now(), View("cue", cue="left"), tag=1)
    assert game.receive().tag == 1
    assert isinstance(game.receive(), Glimpsed)
