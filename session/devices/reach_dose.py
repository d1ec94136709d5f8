"""The dose for a reach: several muscles of one arm, in sequence."""

from collections.abc import Mapping

from regrasp.hardware.safety.limits import Dose, Lead
from regrasp.session.profile import ReachMuscle, StimulationTable
from regrasp.session.station import StimulatorTable
from regrasp.signals.errors import InputError
from regrasp.signals.movement import Side

# Those of Ibáñez et al. (2017). They serve only where nobody is connected.
_DELAYS_S = {"anterior deltoid": 0.0, "triceps": 0.25, "wrist extensors": 0.25}
_WIDTH_US, _FREQUENCY_HZ = 350, 30


def patients_reach(
    table: StimulationTable, side: Side, given: Mapping[Side, int], station: StimulatorTable | None
) -> Dose:
    if (reach := table.reach) is None:
        raise InputError(
            "On a person, a reach needs each muscle's channel, current and delay. Add "
            "[stimulation.reach] to their profile, as in docs/safety.md."
        )
    if reach.side != side:
        raise InputError(
            f"The profile's reach is for the {reach.side} arm, and the level plays the {side}. "
            f"Add --hands {reach.side}."
        )
    if given:
        raise InputError(
            "Each muscle of a reach has its own current in the profile. Leave --current out."
        )
    wired = _wired(station, side) if station else None
    leads = tuple(
        Lead(each.muscle, _channel(each, side, wired), each.current_ma, each.delay_s)
        for each in reach.muscles
    )
    width_us, rate_hz = reach.width_us or table.width_us, reach.frequency_hz or table.frequency_hz
    return Dose({}, width_us, rate_hz, table.ramp_s, sequences={side: leads})


def preset_reach(
    table: StimulationTable, side: Side, current_ma: int, station: StimulatorTable | None
) -> Dose:
    """One current for all, on the station's channels or else on the first three."""
    channels = _wired(station, side) if station and station.reach else {}
    channels = channels or {muscle: channel for channel, muscle in enumerate(_DELAYS_S, 1)}
    leads = tuple(
        Lead(muscle, channel, current_ma, _DELAYS_S.get(muscle, 0.0))
        for muscle, channel in channels.items()
    )
    width_us = table.width_us if "width_us" in table.model_fields_set else _WIDTH_US
    rate_hz = table.frequency_hz if "frequency_hz" in table.model_fields_set else _FREQUENCY_HZ
    return Dose({}, width_us, rate_hz, table.ramp_s, sequences={side: leads})


def _wired(station: StimulatorTable, side: Side) -> dict[str, int]:
    if station.reach is None or station.reach.side != side:
        raise InputError(
            f"The station has no muscles for a reach of the {side} arm. Add them under "
            "[stimulator.reach], as in docs/station.md."
        )
    return {each.muscle.casefold(): each.channel for each in station.reach.muscles}


def _channel(own: ReachMuscle, side: Side, wired: Mapping[str, int] | None) -> int:
    name = f"{side} {own.muscle}"
    if wired is None:
        if own.channel is None:
            raise InputError(f"The {name} has no channel. Give it one, or add --station FILE.")
        return own.channel
    if (channel := wired.get(own.muscle.casefold())) is None:
        raise InputError(
            f"The profile's reach has the {name}, and the station has only: {', '.join(wired)}. "
            "Check the electrodes, then make the two agree."
        )
    if own.channel not in (None, channel):
        raise InputError(
            f"The profile has the {name} on channel {own.channel}, and the station on channel "
            f"{channel}. Check the leads, then take the channel out of the profile."
        )
    return channel
