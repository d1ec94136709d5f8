import re
from pathlib import Path

import pytest

from regrasp.levels import loader
from regrasp.levels.errors import SettingsError
from regrasp.levels.loader import load_level, override
from regrasp.session.options import VOCABULARY

TEXT = (Path(loader.__file__).parent / "two-hands.toml").read_text(encoding="utf-8")


def load(tmp_path, content):
    path = tmp_path / "mine.toml"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return load_level(str(path), VOCABULARY)


def test_a_level_with_only_a_name_and_title_is_two_hands(tmp_path):
    short = load(tmp_path, 'name = "two-hands"\ntitle = "Two hands"')
    assert short == load_level("two-hands", VOCABULARY)
    assert (short.runs.feedback, short.runs.trials, short.feedback.hold_s) == (6, 40, 0)


@pytest.mark.parametrize(
    ("level", "decoder", "hold_s"),
    [
        ("two-hands", "csp-lda", 0.5),
        ("squeeze", "csp-lda", 0.5),
        ("four-targets", "adaptive", 0),
        ("free-arm", "emg-kalman", 0.1),
    ],
)
def test_a_usual_hold_changes_with_the_decoder_and_any_other_stays(level, decoder, hold_s):
    changed = override(load_level(level, VOCABULARY), "decoder.name", decoder, VOCABULARY, "")
    assert changed.feedback.hold_s == hold_s


def test_the_papers_decoder_in_a_copy_of_two_hands_has_its_hold(tmp_path):
    assert load(tmp_path, TEXT.replace('= "adaptive"', '= "csp-lda"')).feedback.hold_s == 0.5


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_a_level_reads_the_same_however_it_was_saved(tmp_path, encoding, newline):
    text = TEXT.replace("Two hands", "Zwei Hände")
    level = load(tmp_path, text.replace("\n", newline).encode(encoding))
    assert level == load(tmp_path, text)
    assert level.title == "Zwei Hände"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            "trials = 40",
            "trials = 0",
            "runs.trials cannot be 0. It must be a whole number from 1 to",
        ),
        ("trials = 40", 'trials = "40"', "runs.trials cannot be '40'"),
        ("trials = 40", "trails = 40", "runs.trails is not a known key. Did you mean trials?"),
        ("movement_s = 2.5", "hold_s = nan", "feedback.hold_s cannot be nan. It must be a number"),
        ("movement_s = 2.5", "hold_s = 0,5", "Write decimals with a point"),
        ("bar = false", "bar = 1", "scene.bar cannot be 1. It must be true or false"),
        ("bar = false", "bar = False", "true or false, in lower case"),
        ('"cued"', '"free"', "protocol cannot be 'free'. It must be one of cued"),
        ('"cued"', "cued", "Put text in quotes"),
        ('"cued"', "“cued”", "Use straight quotes"),
        (
            '"adaptive"',
            '"magic"',
            "decoder.name cannot be 'magic'. It must be one of adaptive, csp-lda",
        ),
        ('"adaptive"', '"csp-lda"\nn_filters = 3', "n_filters cannot be 3. It must be one of 2, 4"),
        ('"adaptive"', '"csp-lda"\nlow_hz = 40', "decoder: low_hz (40) must be below high_hz (30)"),
        ("[decoder]", "[decoder]\nband = 8", "decoder.band is not a known key"),
        ('"extend-and-grasp"', '"wave"', "It must be one of wrist-extension, grasp"),
        ('name = "two-hands"', 'name = "../x"', "name cannot be '../x'. It must be up to 40"),
        ('title = "Two hands"', "", "title is missing"),
        ('"both"', '"all"', "task.hands cannot be 'all'. It must be one of"),
        ("rate = 0.1", "rate = 5", "a number from 0.01 to 0.5"),
        ("[scene]", "[runs]", "That is set earlier in the file too"),
        ("[scene]", "[scene", "Close the bracket"),
        ("[scene]", '[scene]\ntitle = "x"', "It belongs at the top, above every [table]"),
        ('"Two hands"', '"Two hands', "Close the quotes"),
        ("trials = 40", "trials: 40", "with an equals sign"),
        ("trials = 40", "trials =", "Give it a value"),
        ("rate = 0.1", "rate = 10 %", "0.7 for 70 %"),
        ("movement_s = 2.5", "hold_s = .5", "(at line 11, column 10)"),
        ('"adaptive"', '"Adaptiv"', "Did you mean adaptive?"),
        ("[scene]", "[dose]", "dose is not a known key"),
        ("[scene]", "[[scene]]", "It must be a table with the keys place, bar"),
    ],
)
def test_a_mistake_is_explained(tmp_path, old, new, message):
    with pytest.raises(SettingsError, match=re.escape(message)) as refusal:
        load(tmp_path, TEXT.replace(old, new))
    assert "mine.toml" in str(refusal.value)


def test_every_mistake_is_listed_at_once(tmp_path):
    text = TEXT
    unknown = ("[decoder]", "[decoder]\nband = 8")
    for old, new in [("= 40", "= 0"), ("= 60.0", "= -1"), ('"cued"', '"x"'), unknown]:
        text = text.replace(old, new)
    with pytest.raises(SettingsError) as refusal:
        load(tmp_path, text)
    assert len(str(refusal.value).splitlines()) == 4


def test_a_level_that_cannot_be_won_is_refused(tmp_path):
    with pytest.raises(SettingsError, match="no trial could be won"):
        load(tmp_path, TEXT.replace("movement_s", "hold_s").replace("k_s = 4.0", "k_s = 2"))


def test_what_is_no_level_is_refused(tmp_path):
    with pytest.raises(SettingsError, match=r"built-in level: .*two-hands"):
        load_level("three-hands", VOCABULARY)
    with pytest.raises(SettingsError, match="not a TOML text file"):
        load(tmp_path, b"PK\x03\x04\x00\x00")
    with pytest.raises(SettingsError, match="cannot be read"):
        load_level(str(tmp_path), VOCABULARY)


def test_an_override_is_checked_like_a_file():
    level = load_level("two-hands", VOCABULARY)
    assert override(level, "runs.trials", 8, VOCABULARY, "--trials").runs.trials == 8
    with pytest.raises(SettingsError, match=r"--trials: runs\.trials cannot be -1"):
        override(level, "runs.trials", -1, VOCABULARY, "--trials")


def test_a_code_page_that_cannot_be_told_is_not_guessed(tmp_path):
    with pytest.raises(SettingsError, match="Save it as UTF-8"):
        load(tmp_path, TEXT.replace("Two hands", "Две ладони").encode("cp1251"))


def test_a_line_added_in_another_western_encoding_is_read(tmp_path):
    content = '# Übung\nname = "a"\n'.encode() + 'title = "Hände"'.encode("cp1252")
    assert load(tmp_path, content).title == "Hände"


def test_an_example_may_be_copied_with_its_fence(tmp_path):
    assert load(tmp_path, f"```toml\n{TEXT}```\n") == load(tmp_path, TEXT)


def test_a_level_of_a_newer_format_is_refused_as_such(tmp_path):
    with pytest.raises(SettingsError, match=r"format 2, for a newer Regrasp[^\n]*Update Regrasp.$"):
        load(tmp_path, 'format = 2\nname = "a"\ntitle = "A"\n[weather]\nrain = true')
