"""The dose that a session's stimulator was set to."""

from dataclasses import dataclass
from typing import Any

from regrasp.hardware.safety.limits import Dose, Lead
from regrasp.hardware.stimulators import DRIVERS
from regrasp.research.bids.naming import Naming, driver_of
from regrasp.research.loading import Session
from regrasp.signals.movement import SIDES


@dataclass(frozen=True)
class Stimulation:
    device: str
    dose: Dose
    leads: dict[str, tuple[Lead, ...]]  # by side, with the muscles as they are exported

    def columns(self, side: str) -> dict[str, Any]:
        """For the event that begins a burst."""
        return {
            "pulse_width_us": self.dose.width_us,
            "frequency_hz": self.dose.frequency_hz,
            "ramp_s": self.dose.ramp_s,
            "muscle": ", ".join(lead.muscle for lead in self.leads.get(side, ())),
        }

    def muscle_in(self, side: str, detail: str) -> str:
        """Of a `delivered` event, whose detail ends with the muscle if there are several."""
        own = self.dose.leads("left" if side == "left" else "right")
        names = {a.muscle: b.muscle for a, b in zip(own, self.leads[side], strict=True)}
        named = [name for name in names if len(names) == 1 or detail.endswith(f" {name}")]
        return names[max(named, key=len)] if named else ""

    def sidecar(self) -> dict[str, Any]:
        driver = DRIVERS.own.get(self.device.partition(":")[0])
        return {
            "Device": self.device,
            "DeviceName": driver.capabilities.name if driver else "n/a",
            "PulseWidthMicroseconds": self.dose.width_us,
            "FrequencyHertz": self.dose.frequency_hz,
            "RampSeconds": self.dose.ramp_s,
            "Muscles": [
                {
                    "Side": side,
                    "Muscle": lead.muscle,
                    "Channel": lead.channel,
                    "CurrentMilliamperes": lead.current_ma,
                    "DelaySeconds": lead.delay_s,
                }
                for side, leads in self.leads.items()
                for lead in leads
            ],
        }


def stimulation_of(session: Session, naming: Naming) -> Stimulation | None:
    order = next((each for each in session.settings.get("outputs", ()) if "dose" in each), None)
    if order is None:
        return None
    sequences = {
        side: tuple(Lead(**lead) for lead in leads)
        for side, leads in order["dose"]["sequences"].items()
    }
    dose = Dose(**(order["dose"] | {"sequences": sequences}))
    leads: dict[str, tuple[Lead, ...]] = {
        side: tuple(
            Lead(naming.part("muscle", x.muscle), x.channel, x.current_ma, x.delay_s)
            for x in dose.leads(side)
        )
        for side in SIDES
    }
    return Stimulation(driver_of("{driver}:{port}".format(**order["device"])), dose, leads)
