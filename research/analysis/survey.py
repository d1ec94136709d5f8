"""Every analysis that applies to one recording."""

from typing import Any

from pydantic import BaseModel, ConfigDict, Field, field_validator

from regrasp.research.analysis.kinds import MARKERS, SINGLE_KINDS, analysis, settings_of
from regrasp.research.analysis.material import Material, Reading, Source, material_of
from regrasp.research.analysis.result import NotApplicable, Result, checked
from regrasp.signals.errors import InputError


class Settings(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    kinds: tuple[str, ...] = Field(SINGLE_KINDS, min_length=1, description="The analyses to try.")

    @field_validator("kinds")
    @classmethod
    def _known(cls, kinds: tuple[str, ...]) -> tuple[str, ...]:
        if set(kinds) - set(SINGLE_KINDS):
            raise ValueError(f"choose from {', '.join(SINGLE_KINDS)}")
        return kinds


def chosen(settings: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """Each analysis to try, with its own settings, which are checked here."""
    own = {name: value for name, value in settings.items() if name not in SINGLE_KINDS}
    kinds = {kind: dict(settings.get(kind, {})) for kind in checked(Settings, own).kinds}
    for kind in SINGLE_KINDS:
        checked(settings_of(kind), settings.get(kind, {}))
    return kinds


def survey(
    material: Material, kinds: dict[str, dict[str, Any]]
) -> tuple[dict[str, Result], dict[str, str]]:
    """The results, and why each other kind was left out."""
    results, left_out = {}, {}
    for kind, settings in kinds.items():
        try:
            results[kind] = analysis(kind)(material, **settings)
        except InputError as error:
            left_out[kind] = str(error)
    if not results:
        reasons = " ".join(f"{kind}: {reason}" for kind, reason in left_out.items())
        raise NotApplicable(f"No analysis applies to {material.name}. {reasons}")
    return results, left_out


def all_markers(results: dict[str, Result]) -> dict[str, float]:
    return {name: value for result in results.values() for name, value in result.markers.items()}


def markers(source: Source, reading: Reading = Reading(), **settings: Any) -> Result:
    """A recording's markers, with whose it is and when it was made, as far as it says."""
    kinds = chosen(settings)
    material = material_of(source, reading)
    results, left_out = survey(material, kinds)
    session = material.session
    summary = {
        "patient": session and session.patient,
        "day": session.started.date().isoformat() if session and session.started else None,
        "level": session and session.level.name,
        "simulated": material.simulated,
        "left_out": left_out,
    }
    return Result(MARKERS, summary, markers=all_markers(results), notes=list(material.notes))
