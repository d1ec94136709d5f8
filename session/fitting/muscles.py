"""The muscles whose currents can be found, and the dose that the currents make."""

from collections.abc import Mapping
from typing import Any

from regrasp.hardware.safety.limits import Dose, Limits
from regrasp.hardware.safety.titration import TitrationOrder
from regrasp.hardware.stimulators import Device
from regrasp.levels.toml_file import validate
from regrasp.session.devices.reach_dose import preset_reach
from regrasp.session.fitting.probes import MuscleProbe, Site
from regrasp.session.profile import LimitsTable, Profile, ReachMuscle, StimulationTable
from regrasp.session.station import StimulatorTable
from regrasp.signals.movement import SIDES, Side

_USUAL = Dose({})


def sites_of(profile: Profile, wired: StimulatorTable | None) -> tuple[Site, ...]:
    """Left and right, then a reach's. A current that was set for another muscle is not theirs."""
    table, sites = profile.stimulation, []
    for side in SIDES:
        own = getattr(table, side)
        if wired is None:
            muscle = own.muscle or _USUAL.muscles[side]
            channel = own.channel or _USUAL.channels[side]
        elif lead := wired.muscles.get(side):
            muscle, channel = lead.muscle, lead.channel
        else:
            continue
        is_same = (own.muscle or muscle).casefold() == muscle.casefold()
        current_ma = (own.current_ma or 0) if is_same else 0
        pulses = table.width_us, table.frequency_hz
        sites.append(Site(side, side, muscle, channel, *pulses, current_ma))
    return (*sites, *_reach_sites(profile, wired))


def is_of_reach(site: Site) -> bool:
    return site.key not in SIDES


def delay_of(site: Site, table: StimulationTable) -> float:
    """When a reach's muscle joins in: as prescribed, or else as usual."""
    if own := _own_reach(table, site.side).get(site.muscle.casefold()):
        return own.delay_s
    usual = preset_reach(table, site.side, 1, None).leads(site.side)
    return next((lead.delay_s for lead in usual if lead.muscle == site.muscle.casefold()), 0.0)


def muscle_probe(
    device: Device, sites: tuple[Site, ...], limits: LimitsTable, ramp_s: float
) -> MuscleProbe:
    no_dose = Dose({}, sites[0].width_us, sites[0].frequency_hz, ramp_s)
    probe = MuscleProbe(TitrationOrder(device, no_dose, Limits(**limits.model_dump())), sites)
    probe.check()
    return probe


def with_currents(
    table: StimulationTable,
    sites: tuple[Site, ...],
    currents_ma: Mapping[str, int],
    delays_s: Mapping[str, float],
    *,
    is_wired: bool,
) -> StimulationTable:
    """Each current names its muscle. Channels are left to the station, if there is one."""
    values: dict[str, Any] = table.model_dump(exclude_none=True, exclude={*SIDES, "reach"})
    muscles = []
    for site in sites:
        lead = {"muscle": site.muscle, "current_ma": currents_ma.get(site.key, 0)}
        lead |= {} if is_wired else {"channel": site.channel}
        if is_of_reach(site):
            muscles.append(lead | {"delay_s": delays_s.get(site.key, delay_of(site, table))})
        elif lead["current_ma"]:
            values[site.side] = lead
    if any(each["current_ma"] for each in muscles):
        pulses = table.reach.model_dump(exclude_none=True) if table.reach else {}
        values["reach"] = pulses | {"side": sites[-1].side, "muscles": muscles}
    elif not muscles and table.reach:  # it is for a room that has the leads
        values["reach"] = table.reach
    return validate(StimulationTable, values, "The dose")


def _reach_sites(profile: Profile, wired: StimulatorTable | None) -> list[Site]:
    table, reach = profile.stimulation, profile.stimulation.reach
    if wired:
        if wired.reach is None:
            return []
        side, leads = wired.reach.side, [(m.muscle, m.channel) for m in wired.reach.muscles]
    elif reach:
        side, leads = (
            reach.side,
            [(m.muscle, m.channel or n) for n, m in enumerate(reach.muscles, 1)],
        )
    else:
        side = profile.body.affected or "right"
        leads = [(x.muscle, x.channel) for x in preset_reach(table, side, 1, None).leads(side)]
    currents = {name: each.current_ma for name, each in _own_reach(table, side).items()}
    width_us = (reach and reach.width_us) or table.width_us
    rate_hz = (reach and reach.frequency_hz) or table.frequency_hz
    return [
        Site(
            f"reach {name}",
            side,
            name,
            channel,
            width_us,
            rate_hz,
            currents.get(name.casefold(), 0),
        )
        for name, channel in leads
    ]


def _own_reach(table: StimulationTable, side: Side) -> dict[str, ReachMuscle]:
    muscles = table.reach.muscles if table.reach and table.reach.side == side else []
    return {each.muscle.casefold(): each for each in muscles}
