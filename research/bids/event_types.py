"""Every kind of event that may be exported under its own name, and what it means."""

import re
from functools import cache
from typing import get_args

from regrasp.game.messages import Lesson
from regrasp.research.loading.mne_objects import BREAK, GAP
from regrasp.signals.movement import ARM_JOINTS, CUES, EXTEND, FLEX, GRIPS, OBJECTS, TARGETS
from regrasp.signals.quality.faults import FAULTS, GOOD, UNKNOWN

PADDING = "BAD_ACQ_SKIP"  # MNE's name for it


def _any(*names: str) -> str:
    return f"({'|'.join(names)})"


_SIDE, _CLASS = "(left|right)", _any(*CUES, *TARGETS, *GRIPS, *OBJECTS, FLEX, EXTEND)
_WAY = f"(?:{'|'.join(ARM_JOINTS)})[+-]"
_LIMB = "(exoskeleton|robot)"
_MEANINGS = {
    "run/start": "A run begins. Its detail is calibration, feedback or lesson.",
    f"lesson/{_any(*get_args(Lesson))}": "The sign '{}' is taught.",
    "phase/waiting": "The game waits for the first trial.",
    "phase/lesson": "The teaching of a sign begins.",
    "phase/fixation": "The fixation cross appears.",
    "phase/ready": "A beep announces the cue.",
    "phase/cue": "The ghost hand shows the movement.",
    "phase/feedback": "From now on the virtual hand may move.",
    "phase/rest": "The rest after a trial begins.",
    "phase/rating": "The participant is asked to rate the movement.",
    "phase/break": "A break between runs begins.",
    "phase/paused": "The game shows that it is paused.",
    "phase/end": "The session ends.",
    "cue/rest": "A rest trial begins: the participant is to stay still.",
    f"cue/{_CLASS}": "A trial begins, and asks for an attempted movement: {}.",
    f"decoy/{_CLASS}": "A rest trial shows the cue for '{}', with the sign to stay still.",
    f"action/{_CLASS}": "The action or object that the cue shows: {}.",
    f"goal/({_WAY}(?:,{_WAY})*)": "The joints that a steered trial is to move, and their ways: {}.",
    "pick/none": "The gaze holds no object.",
    f"pick/{_any(*OBJECTS)}": "The gaze now holds the {}.",
    "interruption": "The gaze has left the object, which ends a movement.",
    "detection": "The self-paced decoder detects an intent, before any gate.",
    "onset": "The participant's own movement begins, by the sensor that the detail names.",
    "movement/onset": "The movement that a self-paced trial has earned begins.",
    "target/reached": "That movement has run its whole time.",
    "rating": "The participant rates how well the movement matched their attempt.",
    "shown": "The frame that showed the trial's cue is drawn.",
    "sham": "This trial's feedback and outcome follow another session's timing, not the decoder.",
    f"feedback/{_SIDE}": "The virtual {} hand begins to move, as feedback.",
    "feedback/off": "The feedback movement ends.",
    f"scripted/{_SIDE}": "The virtual {} hand begins to move by itself, whatever the signal.",
    "scripted/off": "The scripted movement ends.",
    f"stimulation/{_SIDE}": "A burst of electrical stimulation of the {} arm is commanded.",
    "stimulation/off": "The end of the burst is commanded.",
    f"{_LIMB}/{_SIDE}": "The {} is commanded to move the {} limb from its rest.",
    f"{_LIMB}/off": "The {} is back at rest, or stopped.",
    "confirmed/((?:stimulation|exoskeleton|robot)/(?:left|right|off))": (
        "The device has answered the command {}."
    ),
    f"delivered/{_SIDE}": "A burst on the {} arm is over. A row for each muscle gives its charge.",
    "trigger": "A code is written to the trigger box, for the event that the detail names.",
    "outcome/hit": "The trial ends, and feedback was given. In a sham trial it was not earned.",
    "outcome/miss": "The trial ends with no feedback.",
    "outcome/rested": "The rest trial ends with no false activation.",
    "outcome/false": "The rest trial ends, and had a false activation.",
    "outcome/void": "The trial ends, and does not count.",
    "outcome/scripted": "A trial of calibration or of a lesson ends.",
    "difficulty": "The difficulty starts, or changes after this trial.",
    "model": "A model is stored.",
    "refit": "The model has learnt this trial.",
    r"behind/(\d{1,4})": "The trial is decided without the last {} refits, which were not ready.",
    "open-loop": "The signal is an earlier recording, and felt none of this session's feedback.",
    "pause": "The session is paused.",
    "resume": "The session goes on.",
    "fault": "A device or the signal has failed, and all output stops.",
    "hurts": "The participant says that it hurts.",
    "console/difficulty": "A difficulty that the therapist set takes effect.",
    "console/trials": "The therapist changes the number of trials in this run.",
    "console/skip": "The therapist skips a break, a lesson, a rating or the rest of a run.",
    "console/note": "The therapist writes a note. Its text is not exported.",
    f"quality/{_any(*FAULTS, GOOD, UNKNOWN)}": "The electrodes in 'channels' are now judged: {}.",
    "signal-break": "The first sample after a dropout, or after a step of the clock.",
    BREAK: "The signal is not continuous here.",
    GAP: "Samples are missing. A BrainVision file holds NaN for them, and a BDF file 0.",
    PADDING: "No signal: the last value is repeated to fill the BDF file's last record.",
}


@cache
def meaning_of(trial_type: str) -> str | None:
    for pattern, meaning in _MEANINGS.items():
        if match := re.fullmatch(pattern, trial_type, re.ASCII):
            return meaning.format(*match.groups())
    return None
