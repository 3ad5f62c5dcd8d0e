"""Build `dist/swath-planner`, an application that needs no Python, and pack it.

It installs the pinned libraries into an environment of its own, so that nothing else comes along.
"""

import os
import platform
import shutil
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
BUILD, BUNDLE = ROOT / "build", ROOT / "dist" / "swath-planner"
PYTHON = BUILD / "venv" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
_DRAW_ICON = (
    "import sys; from PySide6.QtCore import QSize; from PySide6.QtGui import QImageReader; "
    "reader = QImageReader(sys.argv[1]); reader.setScaledSize(QSize(256, 256)); "
    "sys.exit(not reader.read().save(sys.argv[2]))"
)


def run(*command: str | Path) -> None:
    subprocess.run(command, cwd=BUILD, check=True)


def main() -> None:
    BUILD.mkdir(exist_ok=True)
    if not PYTHON.exists():
        run(sys.executable, "-m", "venv", PYTHON.parents[1])
    run(PYTHON, "-m", "pip", "install", "--quiet", "-r", HERE.parent / "requirements.txt", f"{ROOT}[bundle]")
    run(PYTHON, "-c", _DRAW_ICON, ROOT / "resources" / "icons" / "swath-planner.svg", BUILD / "swath-planner.png")
    places = "--distpath", BUNDLE.parent, "--workpath", BUILD / "work"
    run(PYTHON, "-m", "PyInstaller", "--noconfirm", "--log-level", "WARN", *places, HERE / "swath-planner.spec")
    run(PYTHON, HERE / "licences.py", BUILD / "libraries.txt", BUNDLE / "licences")
    shutil.copytree(ROOT / "docs", BUNDLE / "docs")
    extras = [ROOT / "README.md", ROOT / "LICENSE", ROOT / "NOTICES.md", BUILD / "swath-planner.png"]
    for path in extras + [HERE / "swath-planner.desktop", HERE / "add-to-menu.sh"] * (sys.platform == "linux"):
        shutil.copy(path, BUNDLE)
    name, kind = f"{BUNDLE}-{sys.platform}-{platform.machine()}", "zip" if os.name == "nt" else "gztar"
    print(shutil.make_archive(name, kind, BUNDLE.parent, BUNDLE.name))


if __name__ == "__main__":
    main()
