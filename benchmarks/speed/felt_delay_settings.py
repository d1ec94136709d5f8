"""What `adaptive`'s hold and window do to its delay, on PhysioNet's development splits.

    python -m benchmarks.speed.felt_delay_settings DATA_FOLDER

The set marks cues and not attempts, so the delay counts from the cue.
"""

import argparse
import tempfile
from pathlib import Path
from statistics import fmean, median

import tomli_w
from threadpoolctl import threadpool_limits

from benchmarks.decoding.sets import SETS
from regrasp.research import evaluate

CHANGES: dict[str, dict[str, dict[str, float]]] = {
    "none": {},
    "`hold_s = 0.25`": {"feedback": {"hold_s": 0.25}},
    "`hold_s = 0.5`": {"feedback": {"hold_s": 0.5}},
    "`window_s = 0.5`": {"decoder": {"window_s": 0.5}},
}


def row(change: str, folder: Path, scratch: Path) -> str:
    physionet, level = SETS["physionet"], scratch / "level.toml"
    level.write_text(tomli_w.dumps({"name": "sooner", "title": "Sooner", **CHANGES[change]}))
    trials = [
        trial
        for split in physionet.split(folder / physionet.folder, True, scratch)
        for trial in evaluate(
            split.train, split.test, level=str(level), cues=physionet.cues, adapt="cued"
        )["trials"]
    ]
    attempts = [trial for trial in trials if trial["outcome"] in ("hit", "miss")]
    delays = [trial["feedback_after_s"] for trial in attempts if trial["outcome"] == "hit"]
    falses = [t["false_activation"] for t in trials if t["outcome"] in ("rested", "false")]
    return (
        f"| {change} | {median(delays):.2f} s | {len(delays)} of {len(attempts)} "
        f"| {100 * fmean(falses):.1f} % of {len(falses)} |"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description="What adaptive's hold and window cost.")
    parser.add_argument("folder", type=Path, help="holds the folder physionet")
    folder = parser.parse_args().folder
    if not any((folder / SETS["physionet"].folder).glob("*.edf")):
        parser.error(f"{folder} has no folder physionet with recordings. Check the path.")
    print("| change | median from the cue | hits | false activations |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch, threadpool_limits(1):
        for change in CHANGES:
            print(row(change, folder, Path(scratch)), flush=True)


if __name__ == "__main__":
    main()
