"""Install Regrasp in a clean environment outside the checkout, and try it there. Linux only.

python3 scripts/check_install.py wheel    a wheel of the working tree, with the tested versions
python3 scripts/check_install.py git      the last commit by git+file://, with the newest versions
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
# What an earlier build left would hide a file that the wheel lacks.
_LEFTOVERS = shutil.ignore_patterns(".*", "__pycache__", "*.egg-info", "build", "dist")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("way", choices=("wheel", "git"))
    way = parser.parse_args().way
    with tempfile.TemporaryDirectory(prefix="regrasp-install-") as name:
        folder = Path(name)
        source, python = folder / "source", folder / "venv" / "bin" / "python"
        _run(sys.executable, "-m", "venv", folder / "venv")
        (_install_wheel if way == "wheel" else _install_from_git)(python, source)
        _check_files(source, next(folder.glob("venv/lib/*/site-packages")))
        shutil.rmtree(source)
        (home := folder / "home").mkdir()
        _run(*_on_loopback_alone(), python, "-I", ROOT / "scripts" / "try_installed.py", cwd=home)
    print(f"The installation by {way} works.")


def _install_wheel(python: Path, source: Path) -> None:
    shutil.copytree(ROOT, source, ignore=_LEFTOVERS)
    _pip(python, "wheel", "--no-deps", "--wheel-dir", source / "dist", source)
    (wheel,) = source.glob("dist/*.whl")
    print(f"{wheel.name} has {wheel.stat().st_size / 1e6:.1f} MB.", flush=True)
    _pip(python, "install", "--no-compile", "--constraint", ROOT / "constraints.txt", wheel)


def _install_from_git(python: Path, source: Path) -> None:
    _run("git", "clone", "--quiet", ROOT, source)
    _pip(python, "install", "--no-compile", f"git+{source.as_uri()}")


def _check_files(source: Path, site_packages: Path) -> None:
    packages = [marker.parent for marker in source.glob("*/py.typed")]
    files = [f.relative_to(source) for p in packages for f in p.rglob("*") if f.is_file()]
    missing = [str(file) for file in files if not (site_packages / "regrasp" / file).is_file()]
    if not any(site_packages.glob("regrasp-*.dist-info/licenses/LICENSE")):
        missing.append("LICENSE")
    if missing:
        sys.exit(f"Not installed: {', '.join(missing)}. List them in pyproject.toml.")
    print(f"All {len(files)} files of {len(packages)} packages are installed.", flush=True)


def _on_loopback_alone() -> list[str]:
    as_root = ["--map-root-user"] if os.geteuid() else []
    return ["unshare", *as_root, "--net", "sh", "-c", 'ip link set lo up && exec "$@"', "sh"]


def _pip(python: Path, *arguments: str | Path) -> None:
    _run(python, "-I", "-m", "pip", "--quiet", "--disable-pip-version-check", *arguments)


def _run(*command: str | Path, cwd: Path | None = None) -> None:
    clean = {k: v for k, v in os.environ.items() if not k.startswith(("PYTHON", "REGRASP_"))}
    if subprocess.call(command, cwd=cwd, env=clean):
        sys.exit(f"The check failed at: {' '.join(map(str, command))}")


if __name__ == "__main__":
    main()
