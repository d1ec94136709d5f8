"""A level's prescribed exoskeleton, on an emulator whose limb a test can push."""

import tomllib
from dataclasses import replace
from types import SimpleNamespace
from unittest.mock import Mock

from regrasp.hardware.safety.messages import Demand
from regrasp.levels.toml_file import validate
from regrasp.session.devices.motion import Motion
from regrasp.session.devices.output import Feedback
from regrasp.session.options import PlayOptions
from regrasp.session.plan import Run
from regrasp.session.prescription import prescribe
from regrasp.session.profile import Profile
from regrasp.session.trial import Trial
from tests.hardware.exoskeletons.bench import Bench
from tests.support import PROFILE

TURN_S = 0.04


def prescribed(level, profile=None, **options):
    """`profile` is what follows the screening and the limits."""
    options = PlayOptions(level=level, **{"source": "simulated", **options})
    patient = profile and validate(Profile, tomllib.loads(PROFILE + profile), "patient.toml")
    return prescribe(options, patient, options.load_level())


class Worn(Bench):
    def __init__(self, order):
        super().__init__(order.device.driver, order=order)
        self.events = []
        recorder = Mock(
            stamps=SimpleNamespace(count=0, sample_after=lambda time: 0, onset_of=float)
        )
        self.output = Motion(SimpleNamespace(demand=self._ask), order, recorder, self.events.append)
        self._n_taken = 0

    def give(self, action, seconds, *, side="right", effort=1.0):
        """An earned movement, or with no side a rest."""
        self.trial = trial = Trial(1, Run(1, 1), "right", 0, 0, action=action)
        for _ in range(round(seconds / TURN_S)):
            self._turn(Feedback(side, effort, trial, self.time, usable=True))
        return self

    def rest(self, seconds):
        return self.give(None, seconds, side=None)

    def play(self, protocol, advance):
        """Yields at each turn, until the protocol is over and the limb at rest."""
        deadline = self.time + 300
        while not protocol.finished or self.output.is_acting:
            assert self.time < deadline, "the session would never end"
            advance(TURN_S)
            self._turn(replace(protocol.feedback(self.time), homeward=protocol.finished))
            protocol.feel(self.output.limb)
            yield

    def push(self, name, effort_ma):
        joint = self.joint(name)
        self.device.servos[joint.channel].limb.effort_ma = effort_ma * joint.direction

    def aim(self, name):
        return self.path(name)[-1][1]

    def _turn(self, feedback):
        self.output.renew(self.time, feedback)
        self.wait(TURN_S)
        self.output.take(self.reports[self._n_taken :])
        self._n_taken = len(self.reports)

    def _ask(self, *demand, **aim):
        self.rules.demand(Demand(*demand, **aim))
