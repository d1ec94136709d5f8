"""The rules that stand between the engine and a person. No threads, pipes or clock of its own."""

import contextlib
import math
from collections.abc import Callable, Iterator

from regrasp.hardware.safety.burst import Burst
from regrasp.hardware.safety.limits import Dose, Limits, check_dose, check_ranges
from regrasp.hardware.safety.messages import Demand, Kind, Report, stop_outcome
from regrasp.hardware.stimulators.base import DeviceError, Stimulator, Train
from regrasp.signals.errors import InputError
from regrasp.signals.movement import SIDES, Side

LEASE_S = 0.25
FRESH_S = 0.25
KEEP_ALIVE_S = 0.2
HANDSHAKE_S = 4.0

_LAPSED = (
    f"The engine's demand was not renewed within {LEASE_S} s. Close other programs, then arm again."
)
_STALE = f"The signal is stale: no sample for {FRESH_S} s. Check the amplifier, then arm again."
_AHEAD = "The signal is stamped in the future. Check the amplifier's clock, then arm again."
_UNUSABLE = "The signal is not usable. Check the recording electrodes, then arm again."


class Supervisor:
    """Any call can turn the output off. Only `tick` turns it on or up.

    Call `tick` once all waiting commands are in, and again by `next_due`.
    """

    def __init__(
        self,
        driver: Stimulator,
        dose: Dose,
        limits: Limits,
        clock: Callable[[], float],
        report: Callable[[Report], None],
    ) -> None:
        self._driver, self._dose, self._limits = driver, dose, limits
        self._clock, self._send_report = clock, report
        self.connected = False
        self._armed = False
        self._armed_at = self._faulted_at = self._rested_at = self._fed_at = -math.inf
        self._final_fault: str | None = None
        self._demand = Demand(-math.inf, None, -math.inf, usable=False)
        self._burst: Burst | None = None
        self._burst_spent = False
        self._refusal: str | None = None
        self._charge_mc: dict[Side, float] = dict.fromkeys(SIDES, 0.0)

    def connect(self) -> None:
        """Shake hands with the device, or raise. The output is zero, and not armed."""
        self._check_dose()
        self._driver.connect(HANDSHAKE_S)
        self.connected, self._fed_at = True, self._clock()

    def arm(self, time: float) -> None:
        """A person asked, at `time`, to arm or to clear a fault."""
        if self._final_fault:
            self._report("fault", detail=self._final_fault, fatal=True)
        elif time < self._faulted_at:
            self._report("refused", detail="A fault came after the request to arm. Arm again.")
        elif not self._armed:
            with self._latching():
                if not self.connected:
                    self.connect()
                self._prepare()
                self._armed, self._armed_at, self._refusal = True, self._clock(), None
                self._demand = Demand(time, None, -math.inf, usable=False)
                self._report("armed")

    def demand(self, demand: Demand) -> None:
        now = self._clock()
        if demand.time < self._armed_at and now >= demand.time + LEASE_S:
            return  # it waited behind a handshake
        if self._burst and now >= self._demand.time + LEASE_S:
            self._fault(_LAPSED)  # a renewal that comes after the lease does not revive it
        side = demand.side if demand.side in self._dose.sides else None
        if side != self._demand.side:
            self._burst_spent, self._refusal = False, None
        self._demand = Demand(min(demand.time, now), side, demand.data_time, demand.usable)
        with self._latching():
            self._enforce()

    def stop(self, reason: str) -> None:
        """Turn the output off, and keep it off until the next `arm`."""
        was_armed, self._armed = self._armed, False
        if self.connected:
            with self._latching():
                self._switch_off()
        if was_armed:
            self._report("disarmed", detail=reason)

    def abort(self, cause: str) -> None:
        """Stop for good."""
        self._fault(cause, fatal=True)

    def tick(self) -> None:
        if not self.connected:
            return  # silence lets the device's watchdog end what a lost stop could not
        with self._latching():
            self._driver.check()
            self._enforce()
            if self._burst is None and self._demand.side:
                self._begin_burst(self._demand.side)
            if self._burst and self._clock() >= self._burst.next_step_at:
                self._ramp(self._burst)
            if self.connected and self._clock() >= self._fed_at + KEEP_ALIVE_S:
                self._fed_at = self._clock()
                self._driver.keep_alive()

    @property
    def next_due(self) -> float:
        """When `tick` next has work, if no command comes first."""
        times = [self._fed_at + KEEP_ALIVE_S if self.connected else math.inf]
        if self._armed and self._demand.side:
            times += [self._demand.time + LEASE_S, self._demand.data_time + FRESH_S]
            if burst := self._burst:
                times += [burst.next_step_at, self._too_long_at(burst), self._dose_spent_at(burst)]
            elif not self._burst_spent:
                times.append(self._rested_at)
        return min(times)

    def _enforce(self) -> None:
        """End all that may not go on."""
        now, burst = self._clock(), self._burst
        if self._armed and (burst or self._demand.side) and (hazard := self._hazard(now)):
            self._fault(hazard)
        elif burst and now >= self._dose_spent_at(burst):
            self._dose_fault(burst.side)
        elif burst and (burst.side != self._demand.side or now >= self._too_long_at(burst)):
            self._burst_spent = burst.side == self._demand.side
            self._switch_off()
            self._prepare()

    def _hazard(self, now: float) -> str | None:
        # Written so that a NaN fails each test.
        demand = self._demand
        if not now < demand.time + LEASE_S:
            return _LAPSED
        if not now < demand.data_time + FRESH_S:
            # The samples of an engine that hangs grow stale just before its lease lapses.
            return _LAPSED if now > demand.time + LEASE_S / 2 else _STALE
        if demand.data_time > now + FRESH_S:
            return _AHEAD
        return None if demand.usable else _UNUSABLE

    def _begin_burst(self, side: Side) -> None:
        now, limits = self._clock(), self._limits
        if not self._armed:
            self._refuse(side, "The stimulator is not armed.")
        elif self._burst_spent:
            self._refuse(side, f"The longest burst, {limits.max_burst_s:g} s, is over.")
        elif now < self._rested_at:
            self._refuse(side, f"The least rest, {limits.min_rest_s:g} s, is not over.")
        elif now >= self._dose_spent_at(burst := Burst(side, self._dose, now)):
            self._dose_fault(side)
        else:
            self._burst, self._refusal = burst, None

    def _ramp(self, burst: Burst) -> None:
        self._check_dose()
        before = burst.current_ma
        burst.step(self._clock())
        if burst.current_ma != before:
            self._fed_at = self._clock()
            self._report("commanded", burst.side, burst.current_ma)
            self._driver.stimulate(int(self._dose.channels[burst.side]), burst.current_ma)
            self._report("confirmed", burst.side, burst.current_ma)

    def _prepare(self) -> None:
        self._check_dose()
        dose = self._dose
        if channels := tuple(int(dose.channels[side]) for side in dose.sides):
            self._driver.prepare(Train(channels, int(dose.width_us), dose.frequency_hz))

    def _switch_off(self) -> None:
        """Raise `DeviceError`, and still count the burst as on, unless the device confirms."""
        if burst := self._burst:
            self._report("commanded", burst.side)
        self._driver.stop()
        if burst:
            self._report("confirmed", burst.side)
            self._end_burst(self._clock())

    def _end_burst(self, time: float) -> None:
        if burst := self._burst:
            self._charge_mc[burst.side] += burst.charge_mc(time)
            self._burst, self._rested_at = None, time + self._limits.min_rest_s

    def _fault(self, cause: str, *, fatal: bool = False) -> None:
        self._armed = False
        side = self._burst.side if self._burst else None
        watchdog_s, confirmed = self._driver.capabilities.watchdog_s, True
        try:
            self._switch_off()
        except DeviceError:
            self.connected = confirmed = False
            self._end_burst(self._clock() + watchdog_s)
        where = f" The {side} side was on, on channel {self._dose.channels[side]}." if side else ""
        detail = f"{cause}{where} {stop_outcome(confirmed, watchdog_s)}"
        self._faulted_at = self._clock()
        if fatal:
            self._final_fault = cause
        self._report("fault", side, detail=detail, fatal=self._final_fault is not None)

    def _dose_fault(self, side: Side) -> None:
        self.abort(
            f"The {side} side has had its dose for a session, {self._limits.max_charge_mc:g} mC. "
            "End the session."
        )

    @contextlib.contextmanager
    def _latching(self) -> Iterator[None]:
        try:
            yield
        except DeviceError as error:
            self.connected = False
            self._fault(str(error))
        except InputError as error:
            self.abort(str(error))

    def _check_dose(self) -> None:
        check_dose(self._dose, self._limits)
        check_ranges(self._dose, self._driver.capabilities)

    def _too_long_at(self, burst: Burst) -> float:
        return burst.began_at + self._limits.max_burst_s

    def _dose_spent_at(self, burst: Burst) -> float:
        return burst.time_of_charge(self._limits.max_charge_mc - self._charge_mc[burst.side])

    def _refuse(self, side: Side, reason: str) -> None:
        if reason != self._refusal:
            self._refusal = reason
            self._report("refused", side, detail=reason)

    def _report(
        self,
        kind: Kind,
        side: Side | None = None,
        current_ma: int = 0,
        *,
        detail: str = "",
        fatal: bool = False,
    ) -> None:
        self._send_report(Report(self._clock(), kind, side, current_ma, detail, fatal))
