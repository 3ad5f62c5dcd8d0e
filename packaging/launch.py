"""Install what Swath Planner needs into .venv, then start it. Needs only Python 3.11 or later.

python packaging/launch.py [ARGUMENTS]         the window, or any swath-planner command
python packaging/launch.py --test [ARGUMENTS]  the tests; the arguments go to pytest
"""

from __future__ import annotations

import ctypes
import hashlib
import importlib.util
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
LEAST_PYTHON = 3, 11

# What Qt's wheels link to but do not carry, and the Debian package of each.
QT_LIBRARIES = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libX11-xcb.so.1": "libx11-xcb1",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libwayland-cursor.so.0": "libwayland-cursor0",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-sync.so.1": "libxcb-sync1",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
}


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def run(*command: str | Path) -> None:
    """Its output goes to standard error, so that a command's results stay clean."""
    if subprocess.run(command, stdout=sys.stderr, check=False).returncode:
        sys.exit(f"Setting up failed at: {' '.join(map(str, command))}")


def can_load(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def missing_qt_packages() -> list[str]:
    if sys.platform != "linux":
        return []
    packages = [package for library, package in QT_LIBRARIES.items() if not can_load(library)]
    return packages if any(Path("/usr/share/fonts").rglob("*.[ot]tf")) else [*packages, "fonts-dejavu-core"]


def install_system_packages(packages: list[str]) -> None:
    if not packages:
        return
    listed = " ".join(packages)
    if not shutil.which("apt-get"):
        say(f"Some system libraries seem to be missing. On Debian they are called: {listed}")
        return
    prefix: list[str] = []
    if os.geteuid() != 0:
        say(f"These system packages are needed: {listed}")
        if not (shutil.which("sudo") and sys.stdin.isatty() and agrees("Install them with sudo? [y/N]")):
            say(f"Not installed. To do it yourself: sudo apt-get install {listed}")
            return
        prefix = ["sudo"]
    # One unreachable source fails the update, though the install may still work.
    subprocess.run([*prefix, "apt-get", "update", "-qq"], stdout=sys.stderr, check=False)
    run(*prefix, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "install", "-qqy", *packages)


def agrees(question: str) -> bool:
    say(question)
    return sys.stdin.readline().strip().lower() in ("y", "yes")


def install_python_packages(requirements: str) -> None:
    """Does nothing if the same pins were already installed for this checkout."""
    pins = ROOT / "packaging" / requirements
    inputs = [ROOT / "pyproject.toml", *sorted(pins.parent.glob("requirements*.txt"))]
    digest = hashlib.sha256(bytes(ROOT) + b"".join(path.read_bytes() for path in inputs)).hexdigest()
    stamp = VENV / f"{requirements}.installed"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == digest:
        return
    say("Installing into .venv. This takes a few minutes, once.")
    if not (PYTHON.exists() and any(PYTHON.parent.glob("pip*"))):
        if not importlib.util.find_spec("ensurepip"):  # Debian ships it apart.
            install_system_packages([f"python3.{sys.version_info.minor}-venv"])
        run(sys.executable, "-m", "venv", VENV)
    run(PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-r", pins, "-e", ROOT)
    run(PYTHON, "-m", "planner.access.precompile")
    with ThreadPoolExecutor() as pool:  # These two build on the first.
        list(pool.map(lambda package: run(PYTHON, "-m", f"planner.{package}.precompile"), ["coverage", "scheduling"]))
    stamp.write_text(digest)


def main(arguments: list[str]) -> int:
    if sys.version_info < LEAST_PYTHON:
        sys.exit(f"Swath Planner needs Python 3.11 or later; this is {sys.version.split()[0]}.")
    testing = arguments[:1] == ["--test"]
    if testing or os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"):
        install_system_packages(missing_qt_packages())
    install_python_packages("requirements-dev.txt" if testing else "requirements.txt")
    if testing:
        return subprocess.run([PYTHON, "-m", "pytest", *arguments[1:]], cwd=ROOT, check=False).returncode
    return subprocess.run([PYTHON, "-P", "-m", "planner", *arguments], check=False).returncode


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
