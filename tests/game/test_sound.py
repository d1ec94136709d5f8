"""What the mixer is given to play, and what becomes of a clinic's recordings."""

import shutil
import wave
from importlib.resources import files
from itertools import combinations
from typing import get_args

import numpy as np
import pygame
import pytest

from regrasp.game.messages import Lesson, View
from regrasp.game.sound import Speaker
from regrasp.game.tones import SAMPLE_RATE
from regrasp.signals.movement import EXTEND, FLEX, GRIPS, OBJECTS, SIDES, TARGETS
from regrasp.signals.preferences import Language, Needs

ACTIONS = (None, *TARGETS, *GRIPS, FLEX, EXTEND, *OBJECTS)
LEFT = View("cue", "left")


@pytest.fixture(autouse=True)
def no_sound_card(monkeypatch):
    monkeypatch.setenv("SDL_AUDIODRIVER", "dummy")
    monkeypatch.setenv("SDL_NO_SIGNAL_HANDLERS", "1")
    yield
    pygame.mixer.quit()


def playing():
    channel = pygame.mixer.Channel(0)
    if not channel.get_busy():
        return np.zeros((0, 2))
    return np.frombuffer(channel.get_sound().get_raw(), np.int16).reshape(-1, 2) / 32768


def heard(speaker, view):
    pygame.mixer.stop()
    speaker.announce(view)
    return playing()


def pitch(sound):
    return np.abs(np.fft.rfft(sound.sum(axis=1))).argmax() * SAMPLE_RATE / len(sound)


def record(path, hertz=1500, rate=8000, seconds=1.0, level=0.1, silence_s=0.0, n_channels=1):
    tone = level * np.sin(2 * np.pi * hertz * np.arange(round(seconds * rate)) / rate)
    samples = np.repeat(np.pad(tone, round(silence_s * rate)), n_channels)
    with wave.open(str(path), "wb") as file:
        file.setparams((n_channels, 2, rate, 0, "NONE", ""))
        file.writeframes((32767 * samples).astype("<i2").tobytes())


def test_each_side_and_action_has_its_own_notes_from_its_own_side():
    speaker = Speaker(Needs(spoken=False))
    tunes = {}
    for near, side in enumerate(SIDES):
        for action in ACTIONS:
            sound = heard(speaker, View("cue", side, action=action))
            assert sound[:, near].std() > 2 * sound[:, 1 - near].std() > 0
            mono = np.pad(sound.sum(axis=1), (0, SAMPLE_RATE - len(sound)))
            spectrogram = np.abs(np.fft.rfft(mono.reshape(10, -1))).ravel()
            tunes[side, action] = spectrogram / np.linalg.norm(spectrogram)
    for first, second in combinations(tunes, 2):
        assert tunes[first] @ tunes[second] < 0.9, (first, second)


@pytest.mark.parametrize("language", get_args(Language))
def test_speech_follows_the_notes_and_never_holds_them_up(language):
    silent, speaker = Speaker(Needs(spoken=False)), Speaker(Needs(language))
    assert speaker.warnings == ()
    for action in ACTIONS:
        cue = View("cue", "right", action=action)
        notes, both = heard(silent, cue), heard(speaker, cue)
        assert np.abs(notes[: SAMPLE_RATE // 100]).max() > 0.1
        assert np.array_equal(notes[: SAMPLE_RATE // 10], both[: SAMPLE_RATE // 10])
        assert both[len(notes) :].std() > 0.01 and len(both) < 2.5 * SAMPLE_RATE
    said = [View("lesson", lesson=lesson) for lesson in get_args(Lesson)]
    said += [View("rating"), View("paused"), View("paused", hurts=True)]
    assert not any(len(heard(silent, view)) for view in said)
    assert len({heard(speaker, view).tobytes() for view in said} - {b""}) == len(said)


def test_the_baseline_has_the_beep_alone_and_a_decoy_sounds_like_a_real_cue():
    silent, speaker = Speaker(Needs(spoken=False)), Speaker(Needs())
    assert len(heard(speaker, View("break")))
    speaker.announce(View("fixation", rest_sign=True))
    assert not pygame.mixer.get_busy()
    beep = heard(speaker, View("ready", rest_sign=True))
    assert len(beep) and np.array_equal(beep, heard(silent, View("ready")))
    assert np.array_equal(heard(speaker, LEFT), heard(speaker, View("cue", "left", rest_sign=True)))
    for phase in ("ready", "cue", "feedback"):
        assert not len(heard(speaker, View(phase, "left", own_time=True)))


def test_a_miss_is_silent_and_more_stars_ring_for_longer():
    speaker = Speaker(Needs())

    def length(**fields):
        return len(heard(speaker, View("rest", **fields)))

    assert length() == 0
    assert 0 < length(earned=5, stars=1) < length(earned=5, stars=2) < length(earned=5, stars=3)
    plain = length(earned=5, streak=4)
    assert length(earned=5, streak=5) > plain < length(earned=5, is_best=True)


@pytest.mark.parametrize(("rate", "n_channels"), [(8000, 1), (96000, 2)])
def test_a_clinic_s_recording_keeps_its_pitch_and_loses_its_silence(tmp_path, rate, n_channels):
    record(tmp_path / "Paused.WAV", rate=rate, n_channels=n_channels, silence_s=2)
    (tmp_path / ".DS_Store").touch()
    speaker = Speaker(Needs(voice=tmp_path))
    sound = heard(speaker, View("paused"))
    assert speaker.warnings == ()
    assert pitch(sound) == pytest.approx(1500, rel=0.01)
    assert len(sound) / SAMPLE_RATE == pytest.approx(1, abs=0.1) and sound.max() > 0.4
    assert np.array_equal(heard(speaker, LEFT), heard(Speaker(Needs()), LEFT))


def test_ogg_and_mp3_recordings_are_used(tmp_path):
    shutil.copy(files("regrasp.assets") / "voices/de/left.ogg", tmp_path)
    shutil.copy(files("pygame") / "examples/data/house_lo.mp3", tmp_path / "rating.mp3")
    speaker = Speaker(Needs("es", voice=tmp_path))
    assert speaker.warnings == ()
    assert np.array_equal(heard(speaker, LEFT), heard(Speaker(Needs("de")), LEFT))
    assert len(heard(speaker, View("rating"))) > 6 * SAMPLE_RATE


def test_each_unusable_recording_is_named_and_the_built_in_one_speaks(tmp_path, capfd):
    (tmp_path / "left.wav").write_bytes(b"RIFF" + bytes(30))
    (tmp_path / "cup.mp3").touch()
    (tmp_path / "ball.m4a").touch()
    (tmp_path / "key.wav").mkdir()
    record(tmp_path / "rigth.wav")
    record(tmp_path / "zzz.wav")
    record(tmp_path / "pinch.wav", level=0)
    record(tmp_path / "point.wav", seconds=11)
    record(tmp_path / "end.ogg")
    record(tmp_path / "end.wav")
    causes = {
        "left.wav": "cannot be read",
        "cup.mp3": "cannot be read",
        "ball.m4a": "not a WAV, OGG or MP3",
        "key.wav": "not a WAV, OGG or MP3",
        "rigth.wav": "Is it 'right'?",
        "zzz.wav": "The names are left, right",
        "pinch.wav": "silent",
        "point.wav": "11.0 s",
        "end.wav": "another recording",
    }
    speaker = Speaker(Needs(voice=tmp_path))
    assert len(speaker.warnings) == len(causes)
    for name, cause in causes.items():
        assert any(name in warning and cause in warning for warning in speaker.warnings), name
    assert np.array_equal(heard(speaker, LEFT), heard(Speaker(Needs()), LEFT))
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize("name", ["absent", "."])
def test_a_folder_without_recordings_is_a_warning(tmp_path, name):
    speaker = Speaker(Needs(voice=tmp_path / name))
    assert f"No recordings in {tmp_path / name}" in speaker.warnings[0]
    assert len(heard(speaker, View("paused")))
