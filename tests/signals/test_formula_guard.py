import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from regrasp.signals import spreadsheet
from regrasp.signals.formula_guard import guarded, unguarded

SIGNS = "=+-@\uff1d\uff0b\uff0d\uff20"
TEXTS = st.text(SIGNS + "'\" \t\r\n,;a1", max_size=8)


@given(TEXTS)
def test_no_formula_is_left_whichever_separator_splits_the_text(text):
    for piece in re.split(r"[,;\t\r\n]", guarded(text)):
        assert not piece.lstrip('" ').startswith(tuple(SIGNS))


@given(TEXTS)
def test_guarded_text_reads_back_whole(text):
    assert unguarded(guarded(text)) == text


@pytest.mark.parametrize("text", ["goal/x+,thumb-", "'tis", "a-b, c", 'said "no"', ""])
def test_ordinary_text_is_left_alone(text):
    assert guarded(text) == unguarded(text) == text


@pytest.mark.parametrize("text", ["=1", "\uff1d1", "a;-1", "'=1", '"a"'])
def test_a_csv_file_gives_back_its_text(text):
    content = spreadsheet.write(("code", "level"), [("P1", text)], semicolons=False)
    assert spreadsheet.read(content, lambda cells: "code" in cells)[1].cells == ["P1", text]
