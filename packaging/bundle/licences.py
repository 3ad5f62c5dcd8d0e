"""Gather the licences of all that a bundle carries. `build.py` runs it in the bundle's environment."""

import platform
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterator
from importlib.metadata import distribution
from pathlib import Path

_NOTICE = re.compile("LICEN[CS]E|COPYING|NOTICE", re.IGNORECASE)
_COMMON = Path("/usr/share/common-licenses")
Entry = tuple[str, str, list[Path]]  # A name, its version and terms, and its texts.


def python_packages() -> Iterator[Entry]:
    pins = (Path(__file__).parents[1] / "requirements.txt").read_text().split()
    for name in [*(pin.partition("==")[0] for pin in pins), "pyinstaller"]:
        package = distribution(name)
        texts = [Path(str(file.locate())) for file in package.files or () if _NOTICE.search(file.name)]
        terms = package.metadata.get_all("License-Expression") or [""]
        yield name, f"{package.version} {terms[0]}", [path for path in texts if not path.suffix.startswith(".py")]
    own = Path(sysconfig.get_path("stdlib"), "LICENSE.txt"), Path(sys.base_prefix, "LICENSE.txt")
    yield "python", platform.python_version(), [path for path in own if path.exists()]


def system_packages(libraries: list[str]) -> Iterator[Entry]:
    """On Debian and its kin. The rest of Qt's and the GNU licences are among their common texts."""
    if not shutil.which("dpkg-query"):
        print("warning: add the licences of Qt and of the system's libraries to the bundle by hand", file=sys.stderr)
        return
    patterns = [f"*/{Path(path).name}" for path in libraries if path.startswith(("/lib", "/usr/lib"))]
    found = subprocess.run(["dpkg-query", "-S", *patterns], capture_output=True, text=True, check=False).stdout
    for name in sorted({line.partition(":")[0] for line in found.splitlines() if not line.startswith("diversion")}):
        version = subprocess.check_output(["dpkg-query", "-Wf", "${Version} ", name], text=True)
        yield name, version, [path for path in [Path("/usr/share/doc", name, "copyright")] if path.exists()]
    yield "common", "texts that the others refer to, Qt's LGPL 3 among them", sorted(_COMMON.iterdir())


def main(libraries: Path, folder: Path) -> None:
    lines = []
    for name, terms, texts in [*python_packages(), *system_packages(libraries.read_text().splitlines())]:
        lines.append(f"{name} {terms}".strip())
        for number, text in enumerate(texts):
            (folder / name).mkdir(parents=True, exist_ok=True)
            taken = (folder / name / text.name).exists()
            shutil.copyfile(text, folder / name / (f"{number}-{text.name}" if taken else text.name))
    (folder / "index.txt").write_text("\n".join(lines) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
