"""Whether a session may stimulate or move a limb, and with what."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from regrasp.hardware.safety.guard import FRESH_S
from regrasp.hardware.safety.orders import Order
from regrasp.hardware.sources.opening import simulated_traits
from regrasp.hardware.sources.source import Source
from regrasp.hardware.switch.choice import SwitchChoice
from regrasp.levels.schema import LESSON, Level
from regrasp.session.devices.bench import fit_to_bench
from regrasp.session.devices.motion_orders import movers_for, order_motion
from regrasp.session.devices.stimulation_orders import check_may_stimulate, order_stimulation
from regrasp.session.options import PlayOptions
from regrasp.session.profile import Profile
from regrasp.session.sham.admission import admit, check_recipient
from regrasp.session.sham.timing import Timing, can_be_sham
from regrasp.session.station import Station, TriggerBoxTable, load_station
from regrasp.session.wiring import EMULATED, Wiring, wire
from regrasp.signals.errors import InputError
from regrasp.signals.movement import SIDES, Side

_LONGEST_BLOCK_S = 0.8 * FRESH_S
_PLAIN = Level(name="plain", title="Either hand")
_NO_SWITCH = "The patient has no stop switch. Give them one with --stop-switch gamepad."


@dataclass(frozen=True)
class Prescription:
    """`on_person` says that an output is real and wired to someone."""

    orders: tuple[Order, ...]
    on_person: bool
    switch: SwitchChoice | None
    trigger_box: TriggerBoxTable | None
    warnings: tuple[str, ...]
    timing: Timing | None = None  # that the feedback of a sham follows

    @property
    def has_real_output(self) -> bool:
        return not all(order.device.emulated for order in self.orders)

    def check_source(self, source: Source) -> None:
        if self.on_person and not source.live:
            raise InputError(
                f"A real device must follow the patient's own live signal, and {source.name} "
                "is not that. Use their amplifier, or --bench if no person is connected."
            )
        if self.timing:
            check_recipient(self.timing, source, on_person=self.on_person)
        if self.orders and source.block_s > _LONGEST_BLOCK_S:
            raise InputError(
                f"Samples come from {source.name} only every {source.block_s * 1000:.0f} ms, too "
                "seldom to keep a device safe. Set the amplifier's blocks to 100 ms or less."
            )


def prescribe(options: PlayOptions, profile: Profile | None, level: Level = _PLAIN) -> Prescription:
    """Refuses anything unsafe before anything is commanded."""
    station = load_station(options.station)
    warnings: list[str] = []
    wiring = wiring_for(station, options, level, warnings.append)
    box, switch = wiring.trigger_box, wiring.switch
    if level.protocol == LESSON:
        if options.sham:
            raise InputError(can_be_sham(level))
        idle = [f"{level.name} is scripted, so {each} is not opened." for each in wiring.outputs]
        return Prescription((), False, switch, None, tuple(idle))
    if options.current_ma and not wiring.stimulator:
        raise InputError("--current needs a stimulator. Add --stimulator DRIVER:PORT.")
    if wiring.stimulator:
        check_may_stimulate(level, profile)
    real = [device.port for device in wiring.outputs if not device.emulated]
    if options.fast and (ports := real + ([box.port] if box and box.port != EMULATED else [])):
        raise InputError(f"--fast cannot drive the real port {ports[0]}. Leave it out.")
    if real:
        _check_real_port(real[0], options, profile)
    on_person = bool(real) and not options.bench

    orders: list[Order] = []
    if device := wiring.stimulator:
        given, wired = options.current_ma, station.stimulator
        orders.append(
            order_stimulation(
                device, given, profile, wired, level, warnings.append, on_person=on_person
            )
        )
    for mover in wiring.movers:
        table = profile.exoskeleton if profile else None
        motion = order_motion(
            mover, table, level, _affected(options, profile), warnings.append, on_person=on_person
        )
        if options.bench and not mover.device.emulated:
            motion = fit_to_bench(motion, warnings.append, guessed=mover.rig is None)
        orders.append(motion)
    for order in orders:
        order.check()
    if on_person and (switch is None or switch.emulated):
        warnings.append(_NO_SWITCH)
    timing = admit(options, level, orders)
    return Prescription(tuple(orders), on_person, switch, box, tuple(warnings), timing)


def wiring_for(
    station: Station, options: PlayOptions, level: Level, warn: Callable[[str], None]
) -> Wiring:
    """The station's devices and the options', less any that sits this level out."""
    wiring = wire(
        station,
        stimulator=options.stimulator,
        exoskeleton=options.exoskeleton,
        stop_switch=options.stop_switch,
        trigger_box=options.trigger_box,
        network=options.network,
    )
    return replace(wiring, movers=tuple(movers_for(level, wiring.movers, warn)))


def parse_currents(text: str | None) -> dict[Side, int]:
    """Read `left=14,right=20`."""
    currents: dict[Side, int] = {}
    for item in filter(str.strip, (text or "").split(",")):
        name, _, number = (part.strip() for part in item.partition("="))
        side = next((side for side in SIDES if side == name.lower()), None)
        if side is None or side in currents or not number.isdecimal():
            raise InputError(
                f"--current cannot use '{item}'. Give each side once, in whole milliamperes: "
                "for example left=14,right=20."
            )
        currents[side] = int(number)
    return currents


def _affected(options: PlayOptions, profile: Profile | None) -> Side:
    if profile and profile.body.affected:
        return profile.body.affected
    traits = simulated_traits(options.source)
    return traits.affected if traits else "right"


def _check_real_port(port: str, options: PlayOptions, profile: Profile | None) -> None:
    if not (profile or options.bench):
        raise InputError(
            f"The real port {port} needs a patient's screening and limits (--patient FILE), "
            "or --bench to state that no person is connected."
        )
    if profile and options.bench:
        raise InputError(
            f"--bench states that no person is connected, and --patient names {profile.code}. "
            "Keep the one that is true."
        )
    if not options.arm:
        raise InputError(f"The real port {port} gets no output without --arm. Add it.")
