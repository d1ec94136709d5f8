"""A running visit as the words of the Run page."""

from dataclasses import dataclass
from typing import Literal

from regrasp.clinic.outcomes.plain_words import counted
from regrasp.clinic.station.engine_words import without_commands
from regrasp.clinic.station.visit_run import Moment
from regrasp.session.remote.messages import Device, Status

SKIPS = {
    "break": "Skip the break",
    "wait": "Skip the wait",
    "lesson": "Skip this sign",
    "run": "Skip this run",
}
_KINDS = {"stimulation": "Stimulator", "exoskeleton": "Exoskeleton", "robot": "Arm robot"}
_RUNS = {"calibration": "Practice, to calibrate", "feedback": "Playing", "lesson": "Lesson"}
_FROZEN = "Its devices stop by themselves; check that they have. End the visit if this lasts."
_TRY_STOP = "Press Stop, at the top right, to see that it works. Nothing is armed until then."
_ELSEWHERE = "Another browser is in charge. Going on from here takes over."


@dataclass(frozen=True)
class Situation:
    """`go` is the label of the one button that sets things going, and `may_go` whether it does."""

    headline: str
    detail: str = ""
    kind: Literal["info", "good", "warning", "danger"] = "info"
    go: str = "Resume"
    may_go: bool = False


def situation(moment: Moment, title: str, *, is_ending: bool, is_in_charge: bool) -> Situation:
    status = moment.status
    if status.is_frozen:
        return Situation("The session does not answer", _FROZEN, "danger")
    if is_ending or moment.stage == "over":
        return Situation("Ending the visit", "Output is being switched off, and the results saved.")
    if moment.stage == "between":
        return _between(moment, title)
    if status.is_over or status.is_ending:
        return Situation("Saving this level", "All output is off.")
    if status.state == "starting":
        return Situation("Getting ready", f"{title}. Nothing is armed yet.")
    if status.state == "paused":
        return _paused(status, is_in_charge=is_in_charge)
    if status.phase == "break":
        left = "" if status.seconds_left is None else f"{_clock(status.seconds_left)} left. "
        return Situation("Break", f"{left}The next run starts by itself.", "good")
    return Situation(_RUNS.get(status.run_kind, "Playing"), place_in_level(status), "good")


def place_in_level(status: Status) -> str:
    if not status.trial:
        return ""
    return f"Run {status.run} of {status.n_runs}, trial {status.trial} of {status.n_trials}"


def asked(status: Status) -> str:
    return f"Asked: {status.cue}" if status.cue else ""


def shares(status: Status) -> tuple[str, str]:
    """Hits among attempts, and false activations among rest trials."""
    hit, miss, false, rested = (
        status.outcomes.get(k, 0) for k in ("hit", "miss", "false", "rested")
    )
    return _share(hit, hit + miss), _share(false, false + rested)


def device_state(device: Device) -> str:
    if device.acting:
        return "Stimulating" if device.kind == "stimulation" else "Moving"
    return "Armed" if device.armed else "Off"


def device_name(device: Device) -> str:
    return _KINDS.get(device.kind, device.kind) + ", emulated" * device.emulated


def device_dose(device: Device) -> str:
    if device.charge_mc is None:
        return counted(device.count, "movement")
    currents = ", ".join(f"{side.title()} {ma} mA" for side, ma in device.current_ma.items())
    return f"{currents}. {counted(device.count, 'stimulation')}, {device.charge_mc:.1f} mC"


def _between(moment: Moment, title: str) -> Situation:
    if moment.problem:
        return Situation("This level has failed", moment.problem, "danger", "Try again", True)
    left_s = moment.break_left_s
    headline = f"Break: {_clock(left_s)} left" if left_s else "Ready for the next level"
    return Situation(headline, f"All output is off. Next is {title}.", "info", "Start level", True)


def _paused(status: Status, *, is_in_charge: bool) -> Situation:
    go = "Arm and begin" if status.devices and not status.armings else "Resume"
    if status.must_try_stop:
        return Situation("First try the Stop button", _TRY_STOP, "warning", go)
    advice = status.obstacle if is_in_charge else _ELSEWHERE
    reason = status.pause_reason.removeprefix("Paused.")
    detail = " ".join(without_commands(each) for each in dict.fromkeys([reason, advice]) if each)
    if status.hurts:
        return Situation("It hurts", detail, "danger", go, True)
    if status.is_fault:
        return Situation("Stopped by a fault", detail, "danger", go, True)
    return Situation("Paused", detail or "All output is off.", "warning", go, True)


def _share(part: int, whole: int) -> str:
    return f"{part} of {whole}" if whole else "–"


def _clock(seconds: int) -> str:
    return f"{seconds // 60}:{seconds % 60:02}"
