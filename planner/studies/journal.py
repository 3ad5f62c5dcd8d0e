"""The finished points of a study: a line for each, beside its file."""

import json
import math
from contextlib import suppress
from pathlib import Path

from planner.studies.model import Design, Study, save_study
from planner.studies.terms import Verdict
from planner.support.files import read_bytes, replacing
from planner.support.version import __version__


def journal_path(study_path: Path) -> Path:
    return study_path.with_name(f"{study_path.stem}.points.jsonl")


def _stamp(study: Study) -> str:
    return f"{study.digest()} {__version__}"


def _lines(path: Path | None) -> list[bytes]:
    return read_bytes(path).splitlines() if path and path.is_file() else []


def copy_study(study: Study, earlier_path: Path, path: Path) -> None:
    """Save it, with those points of an earlier study that still count."""
    stamp = _stamp(study).encode()
    kept = b"\n".join(line for line in _lines(journal_path(earlier_path)) if stamp in line)
    save_study(study, path)
    with replacing(journal_path(path)) as stream:
        stream.write(kept)


class Journal:
    """Points count only for the scenario, the settings and the version that made them."""

    def __init__(self, study: Study, study_path: Path | None) -> None:
        self._path = study_path and journal_path(study_path)
        self._stamp, self._wanted = _stamp(study), set(study.judged_by)
        self._verdicts: dict[str, Verdict] = {}
        self.fault = ""
        for line in _lines(self._path):
            with suppress(ValueError, KeyError, TypeError, AttributeError, RecursionError):  # A line cut off by a kill.
                if (point := json.loads(line))["of"] == self._stamp:
                    figures = {k: math.nan if value is None else float(value) for k, value in point["figures"].items()}
                    self._verdicts[_key(point["design"])] = Verdict(figures, str(point["note"]))

    def get(self, design: Design) -> Verdict | None:
        verdict = self._verdicts.get(_key(design))
        return verdict if verdict and (not verdict.figures or self._wanted <= verdict.figures.keys()) else None

    def keep(self, design: Design, verdict: Verdict) -> None:
        if not self._path:
            return
        figures = {key: None if math.isnan(value) else value for key, value in verdict.figures.items()}
        line = json.dumps({"of": self._stamp, "design": design, "figures": figures, "note": verdict.note})
        try:
            with self._path.open("a", encoding="ascii") as stream:
                stream.write(f"\n{line}")
        except OSError as fault:
            self.fault = f"cannot write {self._path}: {fault.strerror}; so this study cannot be resumed"


def _key(design: Design) -> str:
    return json.dumps(design, sort_keys=True)
