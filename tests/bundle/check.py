"""The built Linux bundle as a user gets it: elsewhere, read-only, with an empty home, no Python and no network.

    .venv/bin/python tests/bundle/check.py [SCREENSHOT.png]

It needs Xvfb, xdotool and ImageMagick, and a kernel that lets it make namespaces.
"""

import csv
import io
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from PIL import Image, ImageColor

from planner.formats import colours

ROOT = Path(__file__).resolve().parents[2]
# In its own namespaces the install is mounted read-only, and the checkout and Python are hidden.
JAIL = """
mount --bind "$APP" "$APP" && mount -o remount,bind,ro "$APP" || exit
for hidden in "$CHECKOUT" "$PYTHON_HOME"; do mount -t tmpfs none "$hidden" || exit; done
PATH=/nowhere exec "$APP/swath-planner" "$@"
"""


def wait_for(what, condition, seconds=180):
    given_up_at = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < given_up_at, f"gave up waiting for {what}"
        time.sleep(0.2)
    return found


class Trial:
    def __init__(self, folder, display, screenshot):
        self._screenshot = screenshot
        self.app, self.home = folder / "some where" / "swath-planner", folder / "home"
        shutil.unpack_archive(next((ROOT / "dist").glob("*.tar.gz")), self.app.parent, filter="tar")
        self.home.mkdir()
        self.environment = {"HOME": str(self.home), "DISPLAY": display, "PATH": os.environ["PATH"], "LANG": "C.UTF-8"}
        self.environment |= {"APP": str(self.app), "CHECKOUT": str(ROOT), "PYTHON_HOME": str(Path(os.__file__).parent)}

    def start(self, *arguments):
        jail = ["unshare", "--map-root-user", "--mount", "--net", "sh", "-c", JAIL, "sh", *map(str, arguments)]
        return subprocess.Popen(
            jail, env=self.environment, cwd=self.home, stdout=subprocess.PIPE, stderr=subprocess.PIPE
        )

    def command(self, *arguments):
        written, said = (process := self.start(*arguments)).communicate(timeout=600)
        assert process.returncode == 0, said.decode()
        return written.decode()

    def x(self, *line):
        return subprocess.run(line, env=self.environment, capture_output=True, check=False).stdout

    def window(self, title):
        found = wait_for(title, lambda: self.x("xdotool", "search", "--onlyvisible", "--name", title).split())[0]
        self.x("xdotool", "windowfocus", "--sync", found)

    def screen(self):
        return Image.open(io.BytesIO(self.x("import", "-window", "root", "png:-"))).convert("RGB")

    def shows(self, colour, pixels, part=np.s_[:]):
        return (np.asarray(self.screen())[part] == ImageColor.getrgb(colour)).all(axis=-1).sum() > pixels

    def kernels(self):
        return {path: path.stat().st_mtime_ns for path in self.home.glob(".cache/swath-planner/kernels/**/*.nb?")}

    @contextmanager
    def open_window(self):
        began, process = time.monotonic(), self.start()
        try:
            self.window("Swath Planner")
            print(f"window up in {time.monotonic() - began:.1f} s", end="; ")
            wait_for("the map", lambda: self.shows(colours.OCEAN, 20_000) and self.shows(colours.LAND, 5000))
            wait_for("windows on the timeline", lambda: self.shows(colours.SATELLITES[2], 60, np.s_[600:, 560:]))
            print(f"map and windows in {time.monotonic() - began:.1f} s", flush=True)
            yield
        finally:
            if self._screenshot:
                self.screen().save(self._screenshot)
            process.kill()
            said = process.communicate()[1].decode()
        assert not said, said


def plan_and_export(trial, name):
    trial.x("xdotool", "key", "F9")
    wait_for("a plan", lambda: trial.x("xdotool", "search", "--name", r"\* .* Swath Planner"))
    time.sleep(1)
    trial.x("xdotool", "key", "ctrl+shift+e")
    trial.window("Export Schedule")
    trial.x("xdotool", "key", "ctrl+a", "type", name)
    trial.x("xdotool", "key", "Return")
    wait_for("the export", (trial.home / name).exists, 20)
    rows = list(csv.DictReader((trial.home / name).read_text(encoding="utf-8-sig").splitlines()))
    assert rows
    assert {row["activity"] for row in rows} == {"image"}
    print(f"exported a schedule of {len(rows)} images")


def check_commands(trial):
    """Between them they need every library and data file."""
    for name in "scenario-1.json", "study-1.json":
        shutil.copy(ROOT / "tests" / "released" / name, trial.home)
    own = [sys.executable, "-m", "planner", "windows", trial.home / "scenario-1.json"]
    assert (
        trial.command("windows", "scenario-1.json")
        == subprocess.run(own, capture_output=True, text=True, check=True).stdout
    )
    for ending in "xlsx", "ics", "pdf", "png", "svg", "kmz", "gpkg":
        trial.command("schedule", "scenario-1.json", "--stored", "-o", f"plan.{ending}")
    assert "Точка" in trial.command("targets", "plan.gpkg")
    (trial.home / "utm.csv").write_bytes("назва;x;y\nКиїв;324000;5591000\n".encode("windows-1251"))
    assert "Київ,point,50.44" in trial.command("targets", "utm.csv", "--crs", "EPSG:32636")
    trial.command("new", "--mission", "Sentinel-2", "--place", "Switzerland", "--days", 5, "-o", "swiss.json")
    trial.command("windows", "swiss.json", "--per-target", "-o", "swiss.xlsx")
    assert "Switzerland" in trial.command("targets", "swiss.xlsx")
    trial.command("coverage", "swiss.json", "--area", "Switzerland", "-o", "swiss.tif")
    assert json.loads(trial.command("coverage", "swiss.json", "--area", "Switzerland"))["areas"][0]["covered_km2"] > 0
    assert "true" in trial.command("study", "study-1.json")
    subprocess.run([trial.app / "add-to-menu.sh"], env=trial.environment, check=True)
    assert (
        f'Exec="{trial.app}/swath-planner"'
        in (trial.home / ".local/share/applications/swath-planner.desktop").read_text()
    )
    assert not list(trial.app.rglob("msis2*"))
    assert all((trial.app / name).exists() for name in ("LICENSE", "NOTICES.md", "licences/common/LGPL-3"))


def main(screenshot=None):
    screen = ["Xvfb", "-displayfd", "1", "-screen", "0", "1460x960x24", "-nolisten", "tcp"]
    with tempfile.TemporaryDirectory() as folder, subprocess.Popen(screen, stdout=subprocess.PIPE, text=True) as server:
        try:
            trial = Trial(Path(folder), f":{server.stdout.readline().strip()}", screenshot)
            with trial.open_window():
                plan_and_export(trial, "first.csv")
            compiled = trial.kernels()
            shutil.rmtree(trial.home / ".local" / "state")  # Or the killed window's work would come back.
            with trial.open_window():
                plan_and_export(trial, "second.csv")
            assert compiled
            assert trial.kernels() == compiled, "kernels were compiled again"
            check_commands(trial)
        finally:
            server.terminate()
    print("The bundle passes.")


if __name__ == "__main__":
    main(*sys.argv[1:])
