"""Set up Regrasp in .venv if need be, then run something. It needs nothing but Python.

python3 scripts/run.py demo       or any other regrasp command, with its options
python3 scripts/run.py test       pytest on two cores; -m slow runs the slow tests instead
python3 scripts/run.py check      ruff, mypy and import-linter
python3 scripts/run.py setup      only set up, with the tools for tests and checks
"""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
PROGRAMS = VENV / ("Scripts" if os.name == "nt" else "bin")
CHECKS = (
    ("ruff", "check"),
    ("ruff", "format", "--check"),
    ("mypy",),
    ("mypy", "--explicit-package-bases", "scripts", "benchmarks"),
    ("lint-imports",),
)


def main() -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"Regrasp needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    command, *options = sys.argv[1:] or ["--help"]
    set_up(with_tools=command in ("test", "check", "setup"))
    if command == "setup":
        return 0
    if command == "check":
        return max([subprocess.call([PROGRAMS / name, *rest], cwd=ROOT) for name, *rest in CHECKS])
    if command == "test":
        os.chdir(ROOT)
        return become("pytest", "-n", "2", "--dist", "loadfile", *options)
    return become("regrasp", command, *options)


def set_up(with_tools: bool) -> None:
    """Install again only when the requirements have changed, or a source file has come or gone."""
    fingerprint = _fingerprint()
    stamps = [VENV / "set-up-to-run", VENV / "set-up-with-tools"]
    stamp = stamps[with_tools]
    if stamp.exists() and stamp.read_text() == fingerprint and (ROOT / "build").exists():
        return
    print("Setting up in .venv. The first time takes a few minutes.", file=sys.stderr)
    if not (PROGRAMS / "pip").exists() and not (PROGRAMS / "pip.exe").exists():
        _must(
            [sys.executable, "-m", "venv", "--clear", str(VENV)], "On Debian, install python3-venv."
        )
    pip = [str(PROGRAMS / "python"), "-m", "pip", "install", "--quiet", "-c", "constraints.txt"]
    # The strict mode links each file under regrasp/, where mypy and editors can see it.
    editable = ["--config-settings", "editable_mode=strict", "-e", ".[dev]" if with_tools else "."]
    _must([*pip, "--disable-pip-version-check", *editable], "Check the connection, and try again.")
    for each in stamps[: with_tools + 1]:
        each.write_text(fingerprint)


def become(program: str, *arguments: str) -> int:
    """Hand this process over, so that keys and signals go straight to the program."""
    command = [str(PROGRAMS / program), *arguments]
    if os.name != "nt":
        os.execv(command[0], command)
    return subprocess.call(command)


def _fingerprint() -> str:
    packages = [marker.parent for marker in ROOT.glob("*/py.typed")]
    files = [f for p in packages for f in p.rglob("*") if "__pycache__" not in f.parts]
    digest = hashlib.sha256(str(sorted(files)).encode())
    for name in ("pyproject.toml", "constraints.txt"):
        digest.update((ROOT / name).read_bytes())
    return digest.hexdigest()


def _must(command: "list[str]", remedy: str) -> None:
    if subprocess.call(command, cwd=ROOT, stdout=sys.stderr):
        sys.exit(f"The set-up failed at: {' '.join(command)}\n{remedy}")


if __name__ == "__main__":
    sys.exit(main())
