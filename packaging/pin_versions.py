"""Rewrite the requirements files from the versions installed in the running environment."""

from importlib.metadata import distribution
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name


def pins(name: str, extra: str = "") -> set[str]:
    found = set()
    for requirement in map(Requirement, distribution(name).requires or []):
        if not requirement.marker or requirement.marker.evaluate({"extra": extra}):
            found.add(f"{canonicalize_name(requirement.name)}=={distribution(requirement.name).version}")
            found |= pins(requirement.name)
    return found


if __name__ == "__main__":
    folder, runtime = Path(__file__).parent, pins("swath-planner")
    development = ["-r requirements.txt", *sorted(pins("swath-planner", "dev") - runtime)]
    (folder / "requirements.txt").write_text("\n".join(sorted(runtime)) + "\n")
    (folder / "requirements-dev.txt").write_text("\n".join(development) + "\n")
