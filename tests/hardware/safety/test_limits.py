import math
import subprocess
import sys
from dataclasses import replace

import pytest

from regrasp.hardware.safety.limits import Dose, Limits, check_dose, check_ranges
from regrasp.hardware.stimulators.rehastim2 import RehaStim2
from regrasp.signals.errors import InputError

AT_THE_LIMITS = Dose({"left": 30, "right": 0}, width_us=400, frequency_hz=50, ramp_s=0.2)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"current_ma": {"right": 31}}, "right current of 31 mA .* 30 mA"),
        ({"current_ma": {"left": -1}}, "left current .* not -1"),
        ({"current_ma": {"left": math.nan}}, "not nan"),
        ({"current_ma": {"left": 14.5}}, "whole number.* not 14.5"),
        ({"current_ma": {"left": "14"}}, "not '14'"),
        ({"current_ma": {"both": 14}}, "'both'.*left, right"),
        ({"width_us": 401}, "401 µs .* 400 µs"),
        ({"width_us": 0}, "above 0"),
        ({"frequency_hz": 50.5}, "50.5 Hz .* 50 Hz"),
        ({"frequency_hz": math.nan}, "frequency .* not nan"),
        ({"ramp_s": 0.19}, "0.19 s .* 0.2 s"),
        ({"ramp_s": math.inf}, "ramp .* not inf"),
        ({"channels": {"left": 3, "right": 3}}, "Both sides are on channel 3"),
        ({"channels": {"right": 2}}, "left side .* no channel"),
    ],
)
def test_a_dose_beyond_a_limit_is_refused_by_name(change, message):
    check_dose(AT_THE_LIMITS, Limits())
    with pytest.raises(InputError, match=message):
        check_dose(replace(AT_THE_LIMITS, **change), Limits())


@pytest.mark.parametrize("name", vars(Limits()))
@pytest.mark.parametrize("value", [math.nan, math.inf, -1])
def test_a_limit_that_limits_nothing_is_refused(name, value):
    with pytest.raises(InputError, match=name):
        check_dose(AT_THE_LIMITS, Limits(**{name: value}))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"current_ma": {"left": 127}}, "127 mA.*0 to 126"),
        ({"width_us": 19}, "19 µs.*20 to 500"),
        ({"frequency_hz": 0.5}, "0.5 Hz.*1 to 50"),
        ({"channels": {"left": 9}}, "left channel, 9.*1 to 8"),
    ],
)
def test_a_dose_beyond_the_device_is_refused_by_name(change, message):
    with pytest.raises(InputError, match=message):
        check_ranges(replace(AT_THE_LIMITS, **change), RehaStim2.capabilities)


def test_the_supervisor_and_the_emulator_import_nothing_heavy():
    code = (
        "import sys, regrasp.hardware.safety.process, regrasp.hardware.emulators.process;"
        "print(sorted({'numpy', 'pydantic'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-P", "-c", code], text=True).strip() == "[]"
