"""A fitted decoder as JSON, which holds every number exactly and can run no code."""

import json
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from regrasp.decoding.model import Model
from regrasp.decoding.registry import make_decoder
from regrasp.signals.errors import InputError
from regrasp.signals.origin import Origin

FORMAT_VERSION = 1


class _NewerModelError(InputError):
    """The file is sound, so the remedy is not another file."""


def dump_model(name: str, decoder: Model, fitted_on: Sequence[Origin]) -> str:
    content = {
        "format_version": FORMAT_VERSION,
        "decoder": name,
        "fitted_on": [asdict(origin) for origin in fitted_on],
        "settings": decoder.get_params(),
        "state": decoder.get_state(),
    }
    return json.dumps(content, indent=1) + "\n"


def load_model(path: Path) -> tuple[str, Any, list[Origin]]:
    """The decoder's name, the decoder, and the signals that it was fitted on."""
    if not path.is_file():
        raise InputError(f"There is no model {path}. Give a session that has calibrated.")
    try:
        content = json.loads(path.read_bytes())
        version = content["format_version"]
        if isinstance(version, int) and version > FORMAT_VERSION:
            raise _NewerModelError(
                f"{path} is a model of format {version}, from a newer Regrasp. "
                f"This one reads up to format {FORMAT_VERSION}. Update Regrasp."
            )
        if version != FORMAT_VERSION:
            raise ValueError(f"its format version is {version}")
        decoder = make_decoder(content["decoder"], **content["settings"])
        fitted_on = [Origin(**origin) for origin in content["fitted_on"]]
        decoder.set_state(content["state"])
        decoder.stream().push(np.zeros((len(decoder.ch_names), 1)))  # its parts must fit together
    except _NewerModelError:
        raise
    except (OSError, ValueError, LookupError, TypeError, ArithmeticError) as error:
        raise InputError(
            f"{path} is not a model that this version can read ({error}). "
            "Give a session's folder, or one of its model-N.json files."
        ) from error
    return content["decoder"], decoder, fitted_on
