"""What a stimulator may do in a session: the patient's dose, on the station's channels."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from regrasp.hardware.safety.limits import Dose, Limits, check_dose
from regrasp.hardware.safety.orders import StimulationOrder
from regrasp.hardware.stimulators import Device
from regrasp.levels.schema import Level
from regrasp.session.classes import reads
from regrasp.session.devices.reach_dose import patients_reach, preset_reach
from regrasp.session.profile import Profile, StimulationTable
from regrasp.session.station import StimulatorTable
from regrasp.signals.errors import InputError
from regrasp.signals.movement import SIDES, Side

_USUAL = Dose({})
_BEYOND_FES = ("elbow", "targets", "grips", "free-arm")  # each trial asks for another movement


def check_may_stimulate(level: Level, profile: Profile | None) -> None:
    if profile and not (profile.screening and profile.limits):
        lacking = "limits" if profile.screening else "screening"
        raise InputError(
            f"The profile of {profile.code} has no [{lacking}], so nothing may be stimulated. "
            "Add it, as in docs/safety.md, or play with --stimulator none."
        )
    if profile and profile.contraindications:
        raise InputError(
            f"The screening of {profile.code} rules out stimulation: "
            f"{', '.join(profile.contraindications)}. Play with --stimulator none."
        )
    if "emg" in reads(level):
        raise InputError(
            f"FES is refused with the decoder {level.decoder.name}: it reads EMG, which the "
            "pulses would corrupt. Play with --stimulator none, or with an --exoskeleton."
        )
    if level.task.movement in _BEYOND_FES:
        raise InputError(
            f"A stimulator cannot make the movement of {level.name} ({level.task.movement}), "
            "which differs from trial to trial. Play with --stimulator none, or with an "
            "--exoskeleton."
        )


def order_stimulation(
    device: Device,
    given: Mapping[Side, int],
    profile: Profile | None,
    station: StimulatorTable | None,
    level: Level,
    warn: Callable[[str], None],
    *,
    on_person: bool,
) -> StimulationOrder:
    """`given` are the currents of `--current`. A level for one arm stimulates no other."""
    limits = Limits(**profile.limits.model_dump()) if profile and profile.limits else Limits()
    table, sides = profile.stimulation if profile else StimulationTable(), level.task.sides
    if level.task.movement != "reach":
        currents = _currents(table, given, sides)
        dose = _dose(table, currents, station)
        check_dose(dose, limits)  # a mistake on the idle side is still one
        dose = replace(dose, current_ma={s: currents[s] for s in sides if s in currents})
    elif table.reach or (on_person and not device.emulated):
        dose = patients_reach(table, sides[0], given, station)
    else:
        dose = preset_reach(table, sides[0], _currents(table, given, sides)[sides[0]], station)
        if not device.emulated:
            leads = ", ".join(f"{x.muscle} on {x.channel}" for x in dose.sequences[sides[0]])
            warn(f"With no profile, these all get the same current: {leads}.")
    return StimulationOrder(device, dose, limits)


def _currents(
    table: StimulationTable, given: Mapping[Side, int], sides: tuple[Side, ...]
) -> dict[Side, int]:
    muscles = zip(SIDES, (table.left, table.right), strict=True)
    usual = {side: m.current_ma for side, m in muscles if m.current_ma is not None}
    if not (currents := dict(given) or usual):
        raise InputError("The stimulator needs a current. Add --current left=14,right=20, in mA.")
    if not currents.keys() & sides:
        raise InputError(
            f"The level is for the {sides[0]} arm, which has no current. Add --current "
            f"{sides[0]}=20, in mA, or play the other arm with --hands."
        )
    return currents


def _dose(
    table: StimulationTable, currents: Mapping[Side, int], station: StimulatorTable | None
) -> Dose:
    muscles = dict(zip(SIDES, (table.left, table.right), strict=True))
    channels = {side: m.channel or _USUAL.channels[side] for side, m in muscles.items()}
    names = {side: m.muscle or _USUAL.muscles[side] for side, m in muscles.items()}
    if station:
        _check_against_station(table, currents, station)
        channels = {side: wired.channel for side, wired in station.muscles.items()}
        names = {side: wired.muscle for side, wired in station.muscles.items()}
    return Dose(currents, table.width_us, table.frequency_hz, table.ramp_s, channels, names)


def _check_against_station(
    table: StimulationTable, currents: Mapping[Side, int], station: StimulatorTable
) -> None:
    for side, own in zip(SIDES, (table.left, table.right), strict=True):
        if (wired := station.muscles.get(side)) is None:
            if currents.get(side):
                raise InputError(
                    f"The {side} side has a current, and the station has no {side} muscle. "
                    "Add it under [stimulator], or leave that current out."
                )
        elif own.channel not in (None, wired.channel):
            raise InputError(
                f"The profile has the {side} side on channel {own.channel}, and the station has "
                f"the {side} {wired.muscle} on channel {wired.channel}. Check the leads, then "
                "take the channel out of the profile."
            )
        elif own.muscle and own.muscle.casefold() != wired.muscle.casefold():
            raise InputError(
                f"The profile's {side} dose is for the {own.muscle}, and the station has the "
                f"{side} {wired.muscle}. Check the electrodes, then make the two agree."
            )
