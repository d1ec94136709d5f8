"""The only door to BrainFlow, and what `brainflow:BOARD,KEY=VALUE` asks of it."""

import re
from dataclasses import dataclass
from importlib import resources
from pathlib import Path
from typing import Any

from regrasp.signals.errors import InputError

SYNTHETIC = "synthetic"
# Neither of these has a board of its own, and nothing tells whose signal they pass on.
RELAYS = ("playback-file", "streaming")
_NETWORKED = r"wifi|^(streaming|notion|crown|galea|emotibit|biolistener)"


@dataclass(frozen=True)
class BoardRequest:
    name: str
    board_id: int
    params: Any  # BrainFlowInputParams
    rows: dict[str, Any]  # BrainFlow's description of what each row of its data holds

    @property
    def on_a_person(self) -> bool:
        return self.name not in (SYNTHETIC, *RELAYS)


def load_brainflow() -> Any:
    """BrainFlow's `board_shim` module, with its log off."""
    try:
        from brainflow import board_shim

        # On Python 3.11 it would look for its library with pkg_resources, which may be absent.
        board_shim.files = lambda _: resources.files("brainflow")
        board_shim.BoardShim.disable_board_logger()
    except (ImportError, OSError) as error:
        raise InputError(
            "BrainFlow boards need the brainflow package, which could not be loaded. "
            "Install it with pip install 'regrasp[brainflow]'."
        ) from error
    return board_shim


def board_names() -> list[str]:
    return sorted(_board_ids(load_brainflow()))


def parse_board(text: str, *, network: bool) -> BoardRequest:
    """Read `cyton,serial_port=COM3`. Nothing is opened."""
    brainflow = load_brainflow()
    wanted, *settings = text.split(",")
    name, board_id = _find_board(brainflow, wanted)
    params = brainflow.BrainFlowInputParams()
    for setting in filter(str.strip, settings):
        _apply(brainflow, params, setting)
    addressed = any(value for key, value in vars(params).items() if key.startswith("ip_"))
    if (addressed or re.search(_NETWORKED, name)) and not network:
        raise InputError(f"The BrainFlow board {name} is reached over the network. Add --network.")
    described = board_id
    if name in RELAYS:
        described = params.master_board
        if described not in (n for key, n in _board_ids(brainflow).items() if key not in RELAYS):
            raise InputError(
                f"The BrainFlow board {name} passes on another board's signal. Name that one: "
                f"brainflow:{name},master_board=cyton."
            )
    if name == "playback-file" and not Path(params.file).is_file():
        raise InputError(f"There is no file '{params.file}' to play back. Give it as file=PATH.")
    return BoardRequest(name, board_id, params, brainflow.BoardShim.get_board_descr(described))


def _apply(brainflow: Any, params: Any, setting: str) -> None:
    key, equals, value = (part.strip() for part in setting.partition("="))
    key = key.lower().replace("-", "_")
    if not equals or key not in vars(params):
        raise InputError(
            f"A BrainFlow board has no setting '{setting}'. Write KEY=VALUE, as in "
            f"brainflow:cyton,serial_port=COM3, with one of {', '.join(vars(params))}."
        )
    if key == "master_board":
        params.master_board = _find_board(brainflow, value)[1]
    elif isinstance(getattr(params, key), str):
        setattr(params, key, value)
    elif re.fullmatch("[0-9]{1,5}", value):
        setattr(params, key, int(value))
    else:
        raise InputError(f"The BrainFlow setting {key} cannot be '{value}'. Give a whole number.")


def _find_board(brainflow: Any, wanted: str) -> tuple[str, int]:
    ids = _board_ids(brainflow)
    for name, board_id in ids.items():
        if _plain(wanted) in (name, str(board_id)):
            return name, board_id
    raise InputError(
        f"BrainFlow has no board '{wanted}'. Give an id, or one of {', '.join(sorted(ids))}."
    )


def _board_ids(brainflow: Any) -> dict[str, int]:
    boards = (board for board in brainflow.BoardIds if board.name != "NO_BOARD")
    return {_plain(board.name): int(board) for board in boards}


def _plain(name: str) -> str:
    """One spelling for `CYTON_DAISY_BOARD` and `cyton-daisy`."""
    return name.strip().lower().replace("_", "-").replace("-board", "")
