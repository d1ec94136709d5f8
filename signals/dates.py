"""Dates as people type them. The order of day and month is settled for a whole file at once."""

import re
from collections.abc import Iterable
from datetime import date
from typing import Literal

from regrasp.signals.errors import InputError

Order = Literal["dmy", "mdy", "ymd"]

ORDER_NAMES: dict[Order, str] = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_MONTH_NAMES = (
    "january januar jänner enero",
    "february februar febrero",
    "march märz maerz mrz marzo",
    "april abril",
    "may mai mayo",
    "june juni junio",
    "july juli julio",
    "august agosto",
    "september septiembre",
    "october oktober octubre",
    "november noviembre",
    "december dezember diciembre",
)
_TIME = re.compile(r"(t|,?\s+(at\s+)?)\d{1,2}:\d\d.*$")
_FILLERS = re.compile(
    r"(?<=\d)(st|nd|rd|th)\b|\b(de|of|(mon|tues|wednes|thurs|fri|satur|sun)day)\b"
)


class AmbiguousDatesError(InputError):
    """Every date of a file can be read in more than one order. `readings` are of `example`."""

    def __init__(self, example: str, readings: dict[Order, date]) -> None:
        choices = " or ".join(spelled(day) for day in readings.values())
        super().__init__(f"The date {example} could be {choices}. Say which it is.")
        self.example = example
        self.readings = readings


def spelled(day: date) -> str:
    return f"{day.day} {day:%b %Y}"


def settle_order(texts: Iterable[str], today: date) -> Order | None:
    """The one order that fits the most dates; None if the order makes no difference to any."""
    readings = {
        text: {order: day for order in ORDER_NAMES if (day := read(text, order, today))}
        for text in texts
        if read(text, None, today) is None
    }
    n_fitting = {order: sum(order in each for each in readings.values()) for order in ORDER_NAMES}
    most = max(n_fitting.values())
    if not most:
        return None
    best = [order for order, n in n_fitting.items() if n == most]
    for text, days in readings.items():
        rivals = {order: days[order] for order in best if order in days}
        if len(set(rivals.values())) > 1:
            raise AmbiguousDatesError(text, rivals)
    return best[0]


def read(text: str, order: Order | None, today: date) -> date | None:
    """None if it is no date, or needs an order and has none."""
    bare = _FILLERS.sub(" ", _TIME.sub("", text.casefold().strip()))
    if compact := re.fullmatch(r"((?:19|20)\d\d)(\d\d)(\d\d)", bare):
        return _day(compact[1], compact[2], compact[3], today)
    parts = re.findall(r"[0-9]+|[^\W\d_]+", bare)
    if len(parts) != 3:
        return None
    first, second, third = parts
    if len(first) == 4 and first.isdecimal():
        return _day(first, second, third, today)
    if first.isalpha():
        return _day(third, first, second, today)
    if second.isalpha():
        return _day(third, second, first, today)
    if order == "ymd":
        day = _day(first, second, third, today)
        # 13/02/24 is rarely the year 2013, but 24-02-13 is often 2024.
        return day if day and today.year - 9 <= day.year <= today.year else None
    if order is None:
        return None
    return (
        _day(third, second, first, today) if order == "dmy" else _day(third, first, second, today)
    )


def _day(year: str, month: str, day: str, today: date) -> date | None:
    if not (year.isdecimal() and len(year) in (2, 4) and day.isdecimal() and len(day) <= 2):
        return None
    full_year = int(year)
    if len(year) == 2:
        full_year += 2000 if 2000 + full_year <= today.year + 10 else 1900
    try:
        return date(full_year, _month(month), int(day))
    except (ValueError, OverflowError):
        return None


def _month(text: str) -> int:
    if text.isdecimal():
        return int(text)
    for number, names in enumerate(_MONTH_NAMES, 1):
        if len(text) >= 3 and any(name.startswith(text) for name in names.split()):
            return number
    return 0
