"""The charts of a clinical scale, with its published difference."""

from collections.abc import Iterator, Sequence

from regrasp.clinic.outcomes.change import ScaleHistory, Track, show
from regrasp.clinic.outcomes.charts.chart import (
    LOOKS,
    Band,
    Chart,
    Point,
    Series,
    day_label,
    with_values,
)
from regrasp.clinic.outcomes.differences import KIND_NAMES
from regrasp.signals.dates import spelled

_MUSCLES_PER_CHART = len(LOOKS)


def scale_charts(history: ScaleHistory) -> list[Chart]:
    """Its main measures; failing those, whichever were scored."""
    tracks = [track for track in history.tracks if track.measure.charted] or history.tracks[:1]
    judged = [track for track in tracks if track.yardstick_from(track.readings[0].day)]
    others = [track for track in tracks if track not in judged]
    groups = [[track] for track in judged] + [
        others[start : start + _MUSCLES_PER_CHART]
        for start in range(0, len(others), _MUSCLES_PER_CHART)
    ]
    return with_values(*map(_scale_chart, groups))


def _scale_chart(tracks: Sequence[Track]) -> Chart:
    first, measure = tracks[0], tracks[0].measure
    days = sorted({reading.day for track in tracks for reading in track.readings})
    # Equal grades would hide each other, so each muscle group stands a little aside.
    aside = 0.018 * (days[-1] - days[0]).days
    series = tuple(
        Series(track.measure.label, tuple(_readings(track, n * aside)), *look)
        for n, (track, look) in enumerate(zip(tracks, LOOKS, strict=False))
    )
    unit = f" ({measure.unit})" if measure.unit else ""
    caption = f"{'Higher' if measure.higher_is_better else 'Lower'} is better."
    if change := first.since_first if len(tracks) == 1 else None:
        caption = f"{change.describe()}. {caption}"
    if unfinished := [spelled(each.day) for each in first.readings if each.value is None]:
        caption += f" Could not finish on {', '.join(unfinished)}."
    return Chart(
        first.scale.short_name + (" by muscle group" if len(tracks) > 1 else unit),
        caption,
        series,
        tuple((day.toordinal(), day_label(day, days)) for day in days),
        top=None if measure.unit else measure.high,
        unit=f" {measure.unit}".rstrip(),
        band=_band(first),
    )


def _readings(track: Track, aside: float) -> Iterator[Point]:
    for each in track.readings:
        hint = f"{spelled(each.day)}: {show(track.measure, each)}"
        yield Point(each.day.toordinal() + aside, each.value, hint)


def _band(track: Track) -> Band | None:
    """Where the first score, bettered by the published difference, would lie."""
    start = next((each for each in track.readings if each.value is not None), None)
    if start is None or start.value is None or not (stick := track.yardstick_from(start.day)):
        return None
    sign = 1 if track.measure.higher_is_better else -1
    low, high = sorted((start.value + sign * stick.low, start.value + sign * stick.high))
    if high < track.measure.low or low > track.measure.high:
        return None
    return Band(f"First score {'+' if sign > 0 else '−'} {KIND_NAMES[stick.kind]}", low, high)
