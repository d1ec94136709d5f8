"""`regrasp evaluate`."""

import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import Annotated

from regrasp.cli import options as o
from regrasp.cli.evaluation_rows import evaluation_rows
from regrasp.cli.output import print_json, print_table, say


def evaluate(
    train: Annotated[
        list[Path],
        o.option("--train", "FILE", "A recording, session or .npz file to fit on. Oldest first."),
    ],
    test: Annotated[
        list[Path] | None, o.option("--test", "FILE", "One to test on. Repeat either for several.")
    ] = None,
    decoder: Annotated[
        str | None, o.option("--decoder", "NAME", "By default adaptive, or that of --level.")
    ] = None,
    cues: o.Cues = None,
    adapt: Annotated[
        str | None,
        o.option("--adapt", "HOW", "none, unlabelled or cued. By default, as it does in play."),
    ] = None,
    level: Annotated[
        str | None, o.option("--level", "LEVEL", "Gives the timing and the rule: two-hands.")
    ] = None,
    false_rate: Annotated[
        float | None, o.option("--false-rate", "RATE", "The false activations to allow: 0.1.")
    ] = None,
    scheme: Annotated[
        str | None, o.option("--scheme", "NAME", "within, between or recalibrated.")
    ] = None,
    cohort: o.Cohort = None,
    patient: Annotated[
        str | None,
        o.option("--patient", "CODE", "Whose files they are, for --cohort to leave out."),
    ] = None,
    scalp_map: Annotated[
        Path | None, o.option("--map", "FILE", "Save the calibration's scalp map as a PNG.")
    ] = None,
    windows: Annotated[
        float | None, o.option("--windows", "SECONDS", "Score EMG windows of this length too: 0.2.")
    ] = None,
    targets: Annotated[
        str, o.option("--targets", "LIST", "The channels that a continuous decoder is to follow.")
    ] = "",
    velocity: Annotated[
        bool, o.option("--velocity", None, "Follow the targets' rate of change, as play does.")
    ] = False,
    emg_gate: Annotated[
        bool, o.option("--emg-gate", None, "Count a self-paced detection only if EMG confirms it.")
    ] = False,
    false_per_minute: Annotated[
        float | None, o.option("--false-per-minute", "N", "The false detections to allow.")
    ] = None,
    threshold: Annotated[
        float | None, o.option("--threshold", "P", "In place of a self-paced decoder's own.")
    ] = None,
    channels: o.Channels = "",
    unit: o.Unit = "",
    sfreq: o.Sfreq = None,
    as_json: o.Json = False,
) -> None:
    """Fit a decoder on some files, and score it on others."""
    from regrasp import research

    with redirect_stdout(sys.stderr):  # an outside decoder may print
        result = research.evaluate(
            train,
            test or (),
            decoder=decoder,
            cues=cues,
            adapt=adapt,
            level=level,
            false_rate=false_rate,
            scheme=scheme,
            cohort=cohort,
            patient=patient,
            scalp_map=scalp_map,
            windows=windows,
            targets=[name.strip() for name in targets.split(",") if name.strip()],
            velocity=velocity,
            emg_gate=emg_gate,
            false_per_minute=false_per_minute,
            threshold=threshold,
            channels=o.split_labels(channels),
            unit=unit,
            sfreq=sfreq,
            progress=say,
        )
    if as_json:
        print_json(result)
    else:
        print_table(evaluation_rows(result))
    for warning in result["warnings"]:
        say(f"Warning: {warning}")
