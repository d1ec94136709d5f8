"""Which texts may enter an export: those made of known words and small numbers alone.

Nobody can list every name, so this lists what is none.
"""

import re
from functools import cache

from regrasp.decoding.registry import SETTINGS
from regrasp.levels.loader import built_in_names
from regrasp.session.level_rules import PROTOCOLS
from regrasp.signals.movement import ARM_JOINTS, GRIPS, MOVEMENTS, OBJECTS

_BODY = """
left right both l r upper lower anterior posterior medial lateral middle proximal distal
shoulder arm forearm elbow wrist hand finger fingers thumb index ring little foot feet leg tongue
biceps triceps deltoid trapezius pectoralis major brachii brachialis brachioradialis tibialis
flexor flexors extensor extensors abductor adductor pronator supinator teres opponens thenar
carpi radialis ulnaris digitorum pollicis indicis communis superficialis profundus longus brevis
dorsal interosseous serratus supraspinatus infraspinatus soleus gastrocnemius
ecr ecu ed edc fcr fcu fds fdp fdi apb adm ta
flex extend flexion extension abduction adduction supination rotation open close
"""
_SIGNALS = """
eeg emg eog ecg ekg heog veog exg aux ch chan channel misc ref a m x y z h v
joint gyro gyr acc accel mag gaze switch pedal force torque angle pulse photodiode light
status trigger trig sti stim counter battery resp gsr temp ppg
"""
_TASKS = """
rest move movement imagery imagine motor cue start stop begin end on off onset run trial block
stimulus response s t target flash fixation beep baseline test training calibration feedback lesson
easy medium hard slow fast short long quick new my v auto user driven triggered proportional
garden kitchen workshop exoskeleton events emulated
"""
_LONGEST = 60


def is_plain(text: str) -> bool:
    """Numbers have three digits at most, and are two at most, so that none can be a date."""
    if not re.fullmatch(rf"[A-Za-z0-9][A-Za-z0-9 _./+-]{{0,{_LONGEST}}}", text):
        return False
    numbers = re.findall(r"\d+", text)
    is_small = len(numbers) <= 2 and all(len(number) <= 3 for number in numbers)
    return is_small and set(_words(text)) <= _known()


def plain_values(value: object) -> object:
    """Settings with None in place of each text that is not plain."""
    if isinstance(value, dict):
        return {name: plain_values(each) for name, each in value.items()}
    if isinstance(value, list | tuple):
        return [plain_values(each) for each in value]
    return None if isinstance(value, str) and not is_plain(value) else value


def _words(text: str) -> list[str]:
    return re.findall(r"[a-z]+", text.lower())


@cache
def _known() -> frozenset[str]:
    ours = (*built_in_names(), *PROTOCOLS, *MOVEMENTS, *GRIPS, *OBJECTS, *ARM_JOINTS, *SETTINGS)
    return frozenset(_words(" ".join((_BODY, _SIGNALS, _TASKS, *ours))))
