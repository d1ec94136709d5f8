"""A damaged model is refused when it is loaded, and not in the middle of a trial."""

import base64
import json
from functools import cache, reduce
from operator import getitem

import numpy as np
import pytest

from regrasp.decoding import make_decoder
from regrasp.decoding.adaptive.packing import pack
from regrasp.decoding.model_file import dump_model, load_model
from regrasp.signals.errors import InputError
from tests.decoding.rhythms import NAMES, SFREQ, rhythm_trials

REFUSAL = "model.json is not a model that this version can read"


@cache
def stored():
    decoder = make_decoder("adaptive", sfreq=SFREQ, ch_names=NAMES)
    return dump_model(
        "adaptive", decoder.fit(*rhythm_trials(("left", "rest", "right"), 6, seconds=3)), []
    )


def changed(change):
    def on_packed(packed):
        array = np.frombuffer(base64.b64decode(packed["base64"]), packed["dtype"])
        return pack(change(array.reshape(packed["shape"])))

    return on_packed


SHORTER, NOT_A_NUMBER = changed(lambda a: a[..., :-1]), changed(lambda a: a * np.nan)
DAMAGE = [
    ("classes", lambda classes: classes[:1]),
    ("model", lambda model: {key: model[key] for key in model if key != "centre"}),
    ("model/readout", lambda _: None),
    ("model/emphasis", lambda packed: packed | {"dtype": "|O"}),
    ("model/emphasis", lambda packed: packed | {"base64": packed["base64"][:-8]}),
    ("model/emphasis", lambda packed: packed | {"base64": "not base64!"}),
    ("model/emphasis", changed(lambda emphasis: 2 * emphasis)),
    ("model/grid/hop", lambda _: 0),
    ("model/grid/window", lambda _: 0),
    ("model/space/picks", changed(lambda picks: picks + 8)),
    ("model/space/filters", SHORTER),
    ("model/space/usual", SHORTER),
    ("model/space/reference", SHORTER),
    ("model/centre/whitening", SHORTER),
    ("model/centre/whitening", NOT_A_NUMBER),
    ("model/centre/size/noise", lambda _: 0),
    ("model/readout/attempt_bias", NOT_A_NUMBER),
    ("model/readout/attempt", SHORTER),
    ("model/memory/features", SHORTER),
    ("model/memory/coverage", SHORTER),
    ("model/record/results", lambda _: []),
    ("model/record/rests", lambda _: []),
]


@pytest.mark.parametrize(("place", "damage"), DAMAGE, ids=[place for place, _ in DAMAGE])
def test_a_damaged_part_is_refused(place, damage, tmp_path):
    content = json.loads(stored())
    *way, last = place.split("/")
    parent = reduce(getitem, way, content["state"])
    parent[last] = damage(parent[last])
    (tmp_path / "model.json").write_text(json.dumps(content))
    with pytest.raises(InputError, match=REFUSAL):
        load_model(tmp_path / "model.json")


def test_a_whole_file_loads_and_one_cut_short_does_not(tmp_path):
    (path := tmp_path / "model.json").write_text(stored())
    assert dump_model(*load_model(path)) == stored()
    path.write_text(stored()[:-100])
    with pytest.raises(InputError, match=REFUSAL):
        load_model(path)


@pytest.mark.parametrize(
    ("version", "words"), [(2, r"format 2, from a newer Regrasp.*Update Regrasp\.$"), (0, REFUSAL)]
)
def test_a_newer_format_asks_for_an_update_and_not_for_another_file(tmp_path, version, words):
    path = tmp_path / "model.json"
    path.write_text(json.dumps(json.loads(stored()) | {"format_version": version}))
    with pytest.raises(InputError, match=words):
        load_model(path)
