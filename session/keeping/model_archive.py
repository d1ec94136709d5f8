"""Writing each kept model and its scalp map, away from the loop."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

from regrasp.decoding.model import Model
from regrasp.decoding.model_file import dump_model
from regrasp.session.free_memory import give_back_free_memory
from regrasp.session.recorder import Recorder
from regrasp.signals.link import Child, LinkClosedError
from regrasp.signals.origin import Origin

_LAST_MAPS_S = 60.0


def last_model(path: Path) -> Path:
    """The newest model's file in a session's folder. Any other path is taken for such a file."""
    if not path.is_dir():
        return path
    stored = sorted(path.glob("model-*.json"), key=lambda file: (len(file.name), file.name))
    return stored[-1] if stored else path / "model-1.json"


class ModelArchive:
    """A thread writes the models. A process draws, which in a thread would stall the loop."""

    def __init__(self, recorder: Recorder, decoder_name: str, warn: Callable[[str], None]) -> None:
        self._recorder, self._decoder_name, self._warn = recorder, decoder_name, warn
        self._thread = ThreadPoolExecutor(1, thread_name_prefix="archive")
        self._painter: Child | None = None
        self._undrawn: dict[str, str] = {}  # each map that is not known to be there, and why

    def add(self, number: int, decoder: Model, fitted_on: Sequence[Origin]) -> None:
        self._thread.submit(self._store, number, decoder, fitted_on)
        self._thread.submit(self._draw, number, decoder)
        self._thread.submit(give_back_free_memory)

    def wait_for_models(self) -> None:
        self._thread.submit(lambda: None).result()

    def close(self) -> None:
        self._thread.shutdown()
        painter, self._painter = self._painter, None
        if painter:
            painter.close(_LAST_MAPS_S)
            with suppress(LinkClosedError):
                while isinstance(answer := painter.receive(1.0), tuple):
                    name, failure = answer
                    self._undrawn[name] = failure
        for name, failure in self._undrawn.items():
            if failure:
                self._warn(f"The scalp map {name} could not be drawn ({failure}).")

    def _store(self, number: int, decoder: Model, fitted_on: Sequence[Origin]) -> None:
        try:
            content = dump_model(self._decoder_name, decoder, fitted_on)
        except Exception as error:  # an outside decoder's state can be anything
            self._warn(
                f"Model {number} could not be stored ({error}). "
                "To play on from this session, give it to --calibrate."
            )
        else:
            self._recorder.save(f"model-{number}.json", content)

    def _draw(self, number: int, decoder: Model) -> None:
        if decoder.calibration_.patterns:
            path = self._recorder.folder / f"model-{number}.png"
            self._undrawn[path.name] = "its process did not finish"
            self._painter = self._painter or Child("regrasp.session.keeping.map_process")
            self._painter.send((decoder.calibration_, f"Model {number}", path))
