"""Reading a running session into the `Status` that the console shows. It changes nothing."""

from collections import Counter
from dataclasses import replace

from regrasp.hardware.safety.orders import Order
from regrasp.session.devices.motion import Motion
from regrasp.session.devices.output import Output
from regrasp.session.devices.stimulation import Stimulation
from regrasp.session.engine import Engine
from regrasp.session.remote.adjustments import Adjustments
from regrasp.session.remote.messages import Device, Status


class Onlooker:
    def __init__(self, engine: Engine, adjustments: Adjustments) -> None:
        self._engine, self._adjustments = engine, adjustments
        self._quality = engine.quality.report()

    def status(self) -> Status:
        engine, adjustments, protocol = self._engine, self._adjustments, self._engine.protocol
        view, confidence, trial = protocol.view, protocol.confidence, protocol.trial
        if self._quality["seconds"] != engine.quality.n_seconds:
            self._quality = engine.quality.report()
        played = (each for each in protocol.trials if not (each is trial or each.run.scripted))
        status = Status(
            state="playing" if protocol.pause_reason is None else "paused",
            folder=engine.journal.recorder.folder,
            pause_reason=protocol.pause_reason or "",
            hurts=protocol.hurts,
            n_hurts=engine.n_hurts,
            phase=view.phase,
            run=view.run,
            n_runs=view.n_runs,
            run_kind=protocol.run.kind,
            trial=view.trial,
            n_trials=view.n_trials,
            trials_left=view.n_trials - protocol.n_begun,
            seconds_left=view.seconds_left,
            skips=adjustments.skips,
            skip_obstacle=adjustments.skip_obstacle,
            difficulty=adjustments.difficulty,
            refusal=adjustments.refusal,
            n_refusals=adjustments.n_refusals,
            cue=trial.cue if trial else None,
            confidence=confidence.level if confidence else None,
            threshold=confidence.threshold if confidence else None,
            outcomes=dict(Counter[str](each.outcome for each in played)),
            score=view.score,
            quality=self._quality,
            devices=tuple(_device(*each) for each in engine.equipment.outputs),
            warnings=tuple(engine.journal.warnings),
        )
        return _blinded(status) if protocol.control.is_blind else status


def _blinded(status: Status) -> Status:
    """A void trial tells of the signal or of a stop, and of neither the arm nor the decoder."""
    outcomes = {name: count for name, count in status.outcomes.items() if name == "void"}
    return replace(status, blind=True, confidence=None, threshold=None, outcomes=outcomes, score=0)


def _device(order: Order, output: Output) -> Device:
    is_armed, is_acting = output.is_armed, output.is_acting
    device = Device(str(order.device), output.kind, order.device.emulated, is_armed, is_acting)
    if isinstance(output, Motion):
        return replace(device, count=sum(output.figures()["confirmed"].values()))
    assert isinstance(output, Stimulation)
    sides = output.figures()
    return replace(
        device,
        count=output.n_bursts,
        charge_mc=sum(each["charge_mc"] for each in sides.values()),
        current_ma={side: each["current_ma"] for side, each in sides.items()},
    )
