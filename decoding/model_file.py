"""A fitted decoder as JSON, which holds every number exactly and can run no code."""

import json
from pathlib import Path

import numpy as np

from regrasp.decoding.contract import Decoder
from regrasp.decoding.registry import make_decoder
from regrasp.signals.errors import InputError

FORMAT_VERSION = 1


def dump_model(name: str, decoder: Decoder) -> str:
    content = {
        "format_version": FORMAT_VERSION,
        "decoder": name,
        "settings": decoder.get_params(),
        "state": decoder.get_state(),
    }
    return json.dumps(content, indent=1) + "\n"


def load_model(path: Path) -> tuple[str, Decoder]:
    """The decoder's name and the decoder."""
    try:
        content = json.loads(path.read_bytes())
        if content["format_version"] != FORMAT_VERSION:
            raise ValueError(f"its format version is {content['format_version']}")
        decoder = make_decoder(content["decoder"], **content["settings"])
        decoder.set_state(content["state"])
        decoder.stream().push(np.zeros((len(decoder.ch_names), 1)))  # its parts must fit together
    except (OSError, ValueError, LookupError, TypeError) as error:
        raise InputError(
            f"{path} is not a model that this version can read ({error}). "
            "Give a session's folder, or one of its model-N.json files."
        ) from error
    return content["decoder"], decoder
