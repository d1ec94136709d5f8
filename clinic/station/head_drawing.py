"""A head seen from above, as SVG, with each electrode's status as a shape and a colour."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from html import escape
from itertools import combinations
from typing import Any

from regrasp.signals.channels import canonical
from regrasp.signals.electrode_sites import seen_from_above, standard_sites
from regrasp.signals.quality.faults import FAULTS, GOOD, UNKNOWN

Point = tuple[float, float]

_HEAD = 150  # the outline's radius
_LARGEST, _SMALLEST, _SMALLEST_NAMED = 17.0, 4.0, 9.5  # an electrode's radius
_LINE, _INK = "#8a979e", "#1f2d33"
_LOOKS = {
    GOOD: ('fill="#e0f2e9" stroke="#2e7d5b"', _INK),
    UNKNOWN: (f'fill="#ffffff" stroke="{_LINE}" stroke-dasharray="3 2"', "#55646b"),
}
_FAULTY = ('fill="#b3261e" stroke="#6e120d"', "#ffffff")


# Each site's usual spelling and its point. Found now, as it is too slow for the loop that serves
# the stop button.
_SITES: dict[str, tuple[str, Point]] = {
    canonical(name): (name, tuple((seen_from_above(place) * (_HEAD, -_HEAD)).tolist()))
    for name, place in standard_sites().items()
}


@dataclass(frozen=True)
class HeadPicture:
    svg: str
    verdict: str
    advice: tuple[str, ...]
    elsewhere: tuple[tuple[str, str], ...]  # the name and status of each channel off the map


def picture_of(report: Mapping[str, Any] | None, problem: str = "") -> HeadPicture:
    """With a `problem` of the source as a whole, an old "good" would mislead."""
    channels = report["channels"] if report else {}
    statuses = {name: UNKNOWN if problem else each["status"] for name, each in channels.items()}
    placed = {canonical(name): s for name, s in statuses.items() if canonical(name) in _SITES}
    bridges = [
        (canonical(name), canonical(each["bridged_with"]))
        for name, each in channels.items()
        if statuses[name] == "bridged" and each["bridged_with"]
    ]
    verdict = problem or _verdict(list(statuses.values()), heard=bool(report))
    return HeadPicture(
        _draw(placed, [pair for pair in bridges if placed.keys() >= set(pair)], verdict),
        verdict,
        tuple(report["advice"]) if report and not problem else (),
        tuple((name, s) for name, s in statuses.items() if canonical(name) not in _SITES),
    )


def legend_mark(status: str) -> str:
    shape = _shape(status, (0, 0), 7)
    return f'<svg viewBox="-9 -9 18 18" width="16" height="16" aria-hidden="true">{shape}</svg>'


def _verdict(statuses: list[str], *, heard: bool) -> str:
    if not statuses:
        return "The signal has no electrodes to judge." if heard else "No signal yet."
    if UNKNOWN in statuses:
        return "Listening…"
    if (n_good := statuses.count(GOOD)) == len(statuses) > 1:
        return f"All {n_good} electrodes are good."
    return f"{n_good} of {len(statuses)} electrodes good."


def _draw(statuses: Mapping[str, str], bridges: list[tuple[str, str]], verdict: str) -> str:
    at = {site: _SITES[site][1] for site in statuses}
    closest = min((math.dist(*pair) for pair in combinations(at.values(), 2)), default=math.inf)
    radius = min(_LARGEST, max(_SMALLEST, 0.48 * closest))
    half = max([_HEAD, *(math.hypot(*point) for point in at.values())]) + _LARGEST + 8
    marks = [
        '<path d="M{:.1f} {:.1f}L{:.1f} {:.1f}" stroke="#b3261e" stroke-width="5"/>'.format(
            *at[one], *at[other]
        )
        for one, other in bridges
    ]
    # Faults are drawn last, and large enough for their names, even in a dense cap.
    for site in sorted(statuses, key=lambda site: statuses[site] in FAULTS):
        least = _SMALLEST_NAMED + 2 if statuses[site] in FAULTS else 0
        marks.append(_electrode(site, statuses[site], max(radius, least)))
    return (
        f'<svg viewBox="{-half:.0f} {-half:.0f} {2 * half:.0f} {2 * half:.0f}" width="100%" '
        f'role="img" aria-label="The head from above. {escape(verdict)}" text-anchor="middle">'
        f"{_outline()}{''.join(marks)}</svg>"
    )


def _outline() -> str:
    r = _HEAD
    return (
        f'<g fill="#fbfaf7" stroke="{_LINE}" stroke-width="1.5">'
        f'<path d="M-16 {3 - r}L0 {-r - 20}L16 {3 - r}"/>'
        f'<ellipse cx="{-r}" rx="11" ry="27"/><ellipse cx="{r}" rx="11" ry="27"/>'
        f'<circle r="{r}"/><path d="M{-r} 0H{r}M0 {-r}V{r}" stroke-opacity="0.25"/></g>'
        f'<g fill="#55646b" font-size="13"><text x="{10 - r}" y="{10 - r}">Left</text>'
        f'<text x="{r - 10}" y="{10 - r}">Right</text></g>'
    )


def _electrode(site: str, status: str, radius: float) -> str:
    name, (x, y) = _SITES[site]
    size, ink = radius * (0.78 if len(name) < 4 else 0.58), _LOOKS.get(status, _FAULTY)[1]
    label = (
        f'<text x="{x:.1f}" y="{y + 0.35 * size:.1f}" font-size="{size:.1f}" fill="{ink}">'
        f"{name}</text>"
    )
    return (
        f'<g data-site="{name}"><title>{name}: {escape(status)}</title>'
        f"{_shape(status, (x, y), radius)}{label if radius >= _SMALLEST_NAMED else ''}</g>"
    )


def _shape(status: str, centre: Point, radius: float) -> str:
    (x, y), look = centre, _LOOKS.get(status, _FAULTY)[0]
    if status in _LOOKS:
        return f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{radius:.1f}" {look}/>'
    side = 2 * radius
    return (
        f'<rect x="{x - radius:.1f}" y="{y - radius:.1f}" width="{side:.1f}" '
        f'height="{side:.1f}" {look}/>'
    )
