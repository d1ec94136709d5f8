"""How a text table is laid out, from its first lines: separator, header and first sample."""

import csv
import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from statistics import mode

from regrasp.signals import bounds
from regrasp.signals.channels import is_scalp_site, volts_per
from regrasp.signals.errors import InputError
from regrasp.signals.readers.cells import is_clock, is_missing, is_number
from regrasp.signals.readers.text_lines import numbered_lines

_HEAD_LINES, _HEAD_CHARACTERS = 400, 1 << 21
_SPARE_COLUMNS = 64  # for times, counters and markers
_SPACED_COMMA = ", "  # old OpenBCI files from countries that write decimal commas
_SEPARATORS = ("\t", ";", "|", ",", " ")
_NO_ROW = re.compile(r'\s*$|\s*"?(#(?![A-Z/0]+[!?]|N/A)|%|//)|\x1a')
_HEADS_A_COUNT = r"sample|index|idx|count|time|frame|(n|no|nr|t|id|#)$"

Row = list[str]


@dataclass(frozen=True)
class Shape:
    separator: str
    width: int
    first_line: int  # of the samples
    first_column: int  # 1 after the row numbers of a table with no header
    header: Row  # empty if there is none
    units: Row  # likewise
    preamble: str  # titles and comments before the samples
    rows: list[Row]  # the first samples

    def column(self, index: int) -> list[str]:
        """Its first cells that hold something."""
        return [row[index] for row in self.rows if index < len(row) and not is_missing(row[index])]

    @property
    def used_width(self) -> int:
        """Without the last columns, where they are empty so far."""
        return max((index + 1 for index in range(self.width) if self.column(index)), default=0)

    def holds_clock(self, index: int) -> bool:
        cells = self.column(index)
        return 2 * sum(map(is_clock, cells)) > len(cells)


def holds_row(line: str) -> bool:
    return not _NO_ROW.match(line)


def split_lines(lines: Iterable[str], separator: str) -> Iterator[Row]:
    if separator == _SPACED_COMMA:
        return (line.strip().split(separator) for line in lines)
    if separator == " ":
        lines = map(str.strip, lines)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def find_shape(path: Path, origin: str) -> Shape:
    head = _head(path, origin)
    lines = {number: line for number, line in head.items() if holds_row(line)}
    separator = _separator(list(lines.values()))
    if separator == "," and _splits_decimals(list(lines.values()), origin):
        separator = ";"
    rows = {number: _split(line, separator) for number, line in lines.items()}
    gaps = {number for number, row in rows.items() if all(map(is_missing, row))}
    rows = {number: row for number, row in rows.items() if number not in gaps}
    sampled = [number for number, row in rows.items() if _is_sample(row)]
    if not sampled:
        raise InputError(
            f"{origin} has no lines of numbers. Give a table with a line for each sample and "
            "a column for each channel."
        )
    width = mode(len(rows[number]) for number in sampled)
    if width > bounds.MOST_CHANNELS + _SPARE_COLUMNS:
        bounds.check_channels(width, f"{origin}, read with a column for each channel,")
    first = _first_sample(rows, sampled, width)
    samples = [row for number, row in rows.items() if number >= first]
    above = {number: row for number, row in rows.items() if number < first}
    units = _take_units(above)
    preamble = [line for number, line in head.items() if number < first and line.strip()]
    header = _header(above, samples, width, origin) or _comment_header(preamble, separator, width)
    first_column = 0
    if not header and _numbers_the_columns(samples):
        first, first_column, samples = first + 1, int(not samples[0][0]), samples[1:]
    while first - 1 in gaps and (header or not above):  # the first samples may be missing ones
        first -= 1
    header = [unicodedata.normalize("NFKC", cell) for cell in header]  # no-break spaces
    return Shape(separator, width, first, first_column, header, units, "".join(preamble), samples)


def _head(path: Path, origin: str) -> dict[int, str]:
    head, size = {}, 0
    for number, line in islice(numbered_lines(path, origin), _HEAD_LINES):
        head[number] = line
        if (size := size + len(line)) > _HEAD_CHARACTERS:
            break
    return head


def _split(line: str, separator: str) -> Row:
    try:
        return [cell.strip() for cell in next(split_lines([line], separator), [])]
    except csv.Error:  # a cell too long to be one
        return [line]


def _is_value(cell: str) -> bool:
    return is_number(cell) or is_clock(cell)


def _separator(lines: list[str]) -> str:
    """The one that leaves the largest share of cells readable. A `sep=` line is only a title."""
    late = lines[len(lines) // 2 :][:20]

    def readable(separator: str) -> float:
        rows = [_split(line, separator) for line in late]
        cells = [cell for row in rows for cell in row if cell]
        if not cells or mode(map(len, rows)) < 2:
            return 0.0
        return sum(map(_is_value, cells)) / len(cells)

    spaced = [cell for line in late for cell in _split(line, _SPACED_COMMA) if not is_clock(cell)]
    if readable(_SPACED_COMMA) == 1 and all(re.fullmatch(r"-?\d+(,\d+)?", c) for c in spaced):
        return _SPACED_COMMA
    # Text columns lower the share, so commas that are decimal marks could otherwise win.
    sure = (s for s in _SEPARATORS[:3] if readable(s) >= 0.5)
    return next(sure, None) or max(_SEPARATORS, key=readable)


def _splits_decimals(lines: list[str], origin: str) -> bool:
    """Whether the lines are single numbers with decimal commas. `-0,5` and `3,05` show that."""
    late = [line.strip() for line in lines[len(lines) // 2 :]]
    number = r"-?(0|[1-9]\d*),\d+"
    if not any(re.search(r"(^|,)-0,\d|\d,0\d", line) for line in late):
        return False
    if all(re.fullmatch(rf"{number}|-?\d+", line) for line in late):
        return True
    if all(re.fullmatch(rf"{number}(,{number})+", line) for line in late) and not any(
        re.search("[a-zA-Z].*,", line)
        for line in lines  # a header tells the true width
    ):
        raise InputError(
            f"{origin} seems to have commas both as decimal marks and between its columns. "
            "Save it with semicolons between the columns, or with decimal points."
        )
    return False


def _is_sample(row: Row) -> bool:
    cells = [cell for cell in row if not is_missing(cell)]
    return any(map(is_number, cells)) and 2 * sum(map(_is_value, cells)) >= len(cells)


def _first_sample(rows: dict[int, Row], sampled: list[int], width: int) -> int:
    """Passes over lines such as `Rate,250` and `time,1,2`, but not over a damaged sample."""
    opens_with_value = mode(_is_value(rows[number][0]) for number in sampled)
    for number in sampled:
        row = rows[number]
        is_named = opens_with_value and not (_is_value(row[0]) or is_missing(row[0]))
        is_setting = _filled(row) <= 2 and (width > 2 or number + 1 not in sampled)
        if not (is_named and (is_setting or _counts_up(row[1:]))) and (len(row) > 1 or width == 1):
            return number
    return sampled[0]


def _counts_up(row: Row) -> bool:
    cells = [cell for cell in row if cell.isdigit() or "." in cell]
    return len(cells) > 1 and any(cells == [str(n + i) for i in range(len(cells))] for n in (0, 1))


def _take_units(above: dict[int, Row]) -> Row:
    """A second line of the header, which repeats itself or names a unit, as labels do not."""
    if len(above) < 2:
        return []
    (_, names), (number, last) = sorted(above.items())[-2:]
    cells = [cell.strip("()[]") for cell in last if cell]
    is_units = any(map(volts_per, cells)) or len(set(cells)) <= len(cells) / 2
    is_units |= all(cell[0] in "([" for cell in last if cell)
    return above.pop(number) if is_units and _filled(names) >= _filled(last) else []


def _filled(row: Row) -> int:
    """Its length without trailing separators."""
    return max((index + 1 for index, cell in enumerate(row) if cell), default=0)


def _header(above: dict[int, Row], samples: list[Row], width: int, origin: str) -> Row:
    if not above:
        return []
    number, row = max(above.items())
    named, used = _filled(row), mode(map(_filled, samples))
    # Lines may leave out a last column that is mostly empty.
    if used <= named <= width + 1 and (named > 1 or not row[0].startswith("sep=")):
        return row[:named]
    if named < max(2, used / 2):  # a title
        return []
    if named == used - 1 and _opens_with_row_numbers(row[0], samples):
        return ["", *row[:named]]  # R gives its row numbers no heading
    if named > width + 1 or len(row) < used:
        raise InputError(
            f"{origin}, line {number}, names {named} columns, but the lines below it have {used}. "
            "Name each column. If commas are decimal marks too, save it with semicolons between "
            "the columns."
        )
    return row[:used]


def _opens_with_row_numbers(first_heading: str, samples: list[Row]) -> bool:
    """Not if that heading is the numbers' own: every label would move to the next column."""
    if not _counts_up([sample[0] for sample in samples]):
        return False
    second = [cell.replace(",", ".") for sample in samples for cell in sample[1:2]]
    values = [float(cell) for cell in second if re.fullmatch(r"-?\d+\.?\d*", cell)]
    return not re.match(_HEADS_A_COUNT, first_heading.casefold()) or values == sorted(values)


def _comment_header(preamble: list[str], separator: str, width: int) -> Row:
    """NumPy writes its header as a comment."""
    row = _split(preamble[-1].lstrip("#%/ "), separator) if preamble else []
    known = any(is_scalp_site(cell) or cell.lower().startswith("time") for cell in row)
    return row if known and len(row) == width else []


def _numbers_the_columns(rows: list[Row]) -> bool:
    """pandas heads unnamed columns 0, 1, 2."""
    cells = [cell for cell in rows[0] if cell]
    counts = all(map(str.isdigit, cells)) and _counts_up(cells)
    below = [cell for row in rows[1:5] for cell in row]
    all_whole = all(cell.lstrip("-").isdigit() for cell in below)  # so it could be a sample
    return counts and len(cells) > (3 if all_whole else 2)
