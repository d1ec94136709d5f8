"""Each joint's range, the limits on speed and force, and a slow movement to try them."""

from functools import partial
from typing import Any

from nicegui import ui

from regrasp.clinic.console import parts
from regrasp.clinic.console.pages.setup.fields import Numbers, number, numbers, typed
from regrasp.clinic.console.pages.setup.hold_panel import HoldPanel
from regrasp.clinic.console.pages.setup.sheet import Saver, Sheet
from regrasp.clinic.station.dose import describe_range
from regrasp.clinic.station.form_words import RANGE
from regrasp.clinic.station.range_test import Worn, open_range_test, save_range
from regrasp.hardware.exoskeletons.base import LOAD, POSITION
from regrasp.session.devices.level_exercise import ABOVE_WRIST
from regrasp.session.fitting.joints import angles_to_try, part_of
from regrasp.session.fitting.messages import Status
from regrasp.session.fitting.probes import Aim, JointProbe, pose_key
from regrasp.session.profile import OPEN, ExerciseTable

_MODES = {
    "triggered": "All the way",
    "proportional": "By effort",
    "assist-as-needed": "As needed",
}
_PARTS = {"hand": "Hand", "wrist": "Wrist", "elbow": "Elbow"}
_ANGLES = ("min_deg", "target_deg", "max_deg")
_DEEPER = ("move_s", "hold_s", "assist_after_s", "max_movement_s", "min_rest_s", "max_stay_s")


class RangeCard:
    def __init__(self, sheet: Sheet, worn: Worn) -> None:
        self._sheet, self._worn = sheet, worn
        table = worn.patient.exoskeleton
        usual = {
            key: ExerciseTable.model_fields[key].default for key in (*_DEEPER, "mode", "poses")
        }
        self._values: dict[str, Any] = table.model_dump() if table else usual | {"joints": {}}
        self._angles: dict[str, Numbers] = {}
        self._opened: Numbers = {}
        self._readings: dict[str, ui.label] = {}
        self._tested: object = None
        with ui.column().classes("w-full gap-3") as self._form:
            self._draw_form()
        self._saver = Saver(sheet, lambda p: p.exoskeleton, lambda p: describe_range(p.exoskeleton))
        with parts.actions() as self._actions:
            parts.primary_button("Save the range", self._save)
        open_test = partial(open_range_test, code=sheet.patient.code)
        self.panel = HoldPanel(sheet.desk, open_test, self._save_if_changed, self._follow)
        self._moves = ui.column().classes("w-full gap-3 empty:hidden")
        self._as_saved = self._typed() if table else {}

    def _draw_form(self) -> None:
        worn, values = self._worn, self._values
        device = worn.movers[0].device.capabilities
        fitted = list(dict.fromkeys(joint.side for joint in worn.joints(values["joints"])))
        arms: dict[str, str] = {side: side.capitalize() for side in fitted}
        arms |= {"left right": "Both"} if len(fitted) > 1 else {}
        arm = " ".join(sorted(values.get("sides") or [worn.patient.body.affected or ""]))
        modes = dict(_MODES)
        if not {POSITION, LOAD} <= device.senses and values["mode"] != "assist-as-needed":
            del modes["assist-as-needed"]
        with parts.fields():
            self._arm = ui.select(arms, label="Arm", value=arm if arm in arms else fitted[0])
            if worn.movers[0].rig is None:
                ui.select(
                    _PARTS,
                    label="Worn on the",
                    value=part_of(values["joints"]),
                    on_change=lambda event: self._draw_joints([event.value]),
                )
            self._mode = ui.select(modes, label="Assistance", value=values["mode"])
            force = ["max_current_ma"] if device.current_ma else []
            self._limits = numbers(RANGE, ["max_speed_deg_s", *force], values)
        if not device.current_ma:
            parts.hint(f"The {device.name} cannot limit its force. Limit it mechanically.")
        self._joints = ui.column().classes("w-full gap-3")
        self._draw_joints(list(values["joints"]))
        parts.hint("Move each joint by hand first. One that is left empty is never powered.")
        with ui.expansion("Timing and other limits").classes("w-full"), parts.fields():
            self._limits |= numbers(RANGE, _DEEPER, values)

    def _draw_joints(self, names: list[str]) -> None:
        self._joints.clear()
        self._angles, self._opened = {}, {}
        for name, joint in {joint.name: joint for joint in self._worn.joints(names)}.items():
            grid = "grid grid-cols-5 items-center gap-3 w-full max-w-4xl"
            with self._joints, ui.element("div").classes(grid):
                with ui.element("div").classes("min-w-0"):
                    ui.label(name[0].upper() + name[1:]).classes("font-medium")
                    parts.hint(f"Rests at {joint.rest_deg:g}°")
                self._angles[name] = numbers(
                    RANGE, _ANGLES, self._values["joints"].get(name, {}), name
                )
                if name not in ("wrist", *ABOVE_WRIST):
                    opened = self._values["poses"].get(OPEN, {}).get(name)
                    self._opened[name] = number("Open hand", "°", opened, of=name)

    def _typed(self) -> dict[str, Any]:
        joints = {name: angles for name, each in self._angles.items() if (angles := typed(each))}
        kept = {
            pose: {name: at for name, at in angles.items() if name in joints}
            for pose, angles in self._values["poses"].items()
        }
        kept[OPEN] = {k: v for k, v in kept.get(OPEN, {}).items() if k not in self._opened}
        kept[OPEN] |= typed(self._opened)
        return typed(self._limits) | {
            "sides": self._arm.value.split(),
            "mode": self._mode.value,
            "joints": joints,
            "poses": {pose: angles for pose, angles in kept.items() if angles},
        }

    async def _save_if_changed(self) -> bool:
        return self._typed() == self._as_saved or await self._save()

    async def _save(self) -> bool:
        if is_saved := await self._saver.save(save_range, form := self._typed()):
            self._as_saved = form
            parts.toast("The range is saved.")
        return is_saved

    def _follow(self, status: Status) -> None:
        """The test keeps to the saved range, so the form gives way to it."""
        test = self.panel.test if status.state != "ended" else None
        for part in (self._form, self._actions):
            part.set_visibility(test is None)
        if test is not self._tested:
            self._tested, self._readings = test, {}
            self._moves.clear()
            if test and isinstance(test.probe, JointProbe):
                with self._moves:
                    self._draw_moves(test.probe)
        for name, label in self._readings.items():
            if (angle := status.joints.get(name)) is None:
                continue
            if angle.measured_deg is None:
                label.set_text(f"Sent to {round(angle.commanded_deg)}°, not measured")
            else:
                label.set_text(f"Measured at {round(angle.measured_deg)}°")

    def _draw_moves(self, probe: JointProbe) -> None:
        order = probe.order
        parts.hint("Arming brings each joint to rest. So does letting go. Stop halts it at once.")
        for joint in order.exercise.joints(order.rig):
            with ui.element("div").classes("rg-actions border-t border-[var(--rg-line)] pt-3"):
                with ui.element("div").classes("flex-1 basis-44 min-w-0"):
                    ui.label(f"{joint.side.capitalize()} {joint.name}").classes("font-medium")
                    self._readings[str(joint)] = parts.hint(f"Rests at {joint.rest_deg:g}°")
                for angle in angles_to_try(order, joint):
                    key = pose_key(joint.side, joint.name, angle)
                    text = f"Hold: to {angle:g}°".replace("-", "−")
                    self.panel.button(text, f"{text}, {joint}", partial(Aim, key))
