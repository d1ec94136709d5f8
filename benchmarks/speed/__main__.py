"""python -m benchmarks.speed [NAME...] [--quick]"""

import argparse
from importlib import import_module

from benchmarks.speed.figure import print_figures

NAMES = ("steps", "calibration", "loop", "throughput", "start", "felt_delay")


def main() -> None:
    parser = argparse.ArgumentParser(description="Measure the speed targets, beside their peers.")
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"Of {', '.join(NAMES)}.")
    parser.add_argument("--quick", action="store_true", help="A short run, for rough figures.")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(NAMES):
        parser.error(f"there is no benchmark {', '.join(sorted(unknown))}")
    modules = [import_module(f"benchmarks.speed.{name}") for name in arguments.names or NAMES]
    print_figures(figure for module in modules for figure in module.measure(arguments.quick))


if __name__ == "__main__":
    main()
