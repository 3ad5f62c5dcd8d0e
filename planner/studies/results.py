"""What a study has found so far."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from planner.scenario.model import Scenario
from planner.studies.designs import design_text, satellite_count, scenario_of
from planner.studies.model import Design, Study
from planner.studies.terms import FIGURES, WAITS, Verdict
from planner.support.arrays import Flags, Floats


def meets_goal(study: Study, verdict: Verdict) -> bool:
    assert study.goal
    key, limit = study.goal.figure, study.goal.limit
    value = verdict.figures.get(key, math.nan)
    if key in WAITS and verdict.figures.get("unseen_targets"):
        return False
    return value >= limit if FIGURES[key].more_is_better else value <= limit


@dataclass(frozen=True, eq=False)
class StudyResult:
    """`columns`, `answer`, `summary` and `warnings` are public."""

    study: Study
    designs: list[Design]
    verdicts: dict[int, Verdict]  # By the design's index.
    previews: dict[int, dict[str, float]]
    is_finished: bool = False
    chosen: int | None = None  # The design that meets the goal.
    warnings: tuple[str, ...] = ()

    @cached_property
    def columns(self) -> dict[str, Any]:
        """A row for each design, with NaN where there is no figure."""
        study, rows = self.study, range(len(self.designs))
        columns: dict[str, Any] = {key: np.array([each[key] for each in self.designs]) for key in study.keys}
        columns["satellites"] = np.array([satellite_count(each) for each in self.designs])
        verdicts = [self.verdicts.get(row) or Verdict({}, "not needed" if self.is_finished else "") for row in rows]
        for key in (*study.judged_by, "unseen_targets"):
            columns[key] = np.array([each.figures.get(key, math.nan) for each in verdicts])
        is_judged = np.array([bool(each.figures) for each in verdicts])
        signs = [-1 if FIGURES[key].more_is_better else 1 for key in study.judged_by]
        costs = np.column_stack([columns[key] for key in study.judged_by]).round(3) * signs
        columns["unbeaten"] = _unbeaten(np.column_stack([costs, columns["satellites"]]), is_judged)
        if study.goal:
            columns["meets_goal"] = np.array([meets_goal(study, each) for each in verdicts])
        return columns | {"note": [each.note for each in verdicts]}

    def preview_of(self, key: str) -> Floats:
        return np.array([self.previews.get(row, {}).get(key, math.nan) for row in range(len(self.designs))])

    def best_by(self, key: str) -> int | None:
        """The first design with the best value of one figure; None if they are all alike."""
        values = self.columns[key] * (-1 if FIGURES[key].more_is_better else 1)
        return int(np.nanargmin(values)) if len(np.unique(values[list(self.verdicts)].round(3))) > 1 else None

    @property
    def answer(self) -> Scenario | None:
        """The design that meets the study's goal with the fewest satellites."""
        return None if self.chosen is None else scenario_of(self.study, self.designs[self.chosen])

    @property
    def summary(self) -> str:
        goal, impossible = self.study.goal, sum(not each.figures for each in self.verdicts.values())
        done = f"{len(self.verdicts):,} of {len(self.designs):,} designs done"
        done += f", {impossible:,} of them impossible" if impossible else ""
        if not goal or not self.is_finished:
            return done
        wanted = f"{FIGURES[goal.figure].caption.lower().removesuffix(', %')} {{}}"
        bound = f"of {_amount(goal.figure, goal.limit)} or {'more' if FIGURES[goal.figure].more_is_better else 'less'}"
        if self.chosen is None:
            return f"no design in the range has a {wanted.format(bound)}; {done}"
        design, value = self.designs[self.chosen], self.verdicts[self.chosen].figures[goal.figure]
        return (
            f"the fewest satellites in the range for a {wanted.format(bound)}: {satellite_count(design)} "
            f"({design_text(design)}). A full run over the span confirms {_amount(goal.figure, value)}"
        )


def _amount(key: str, value: float) -> str:
    if not key.endswith("_s"):
        return f"{value:.4g}" + "%" * key.endswith("_percent")
    return f"{value / 3600:.4g} h" if value >= 3600 else f"{value:.4g} s"


def _unbeaten(costs: Floats, is_judged: Flags) -> Flags:
    """Those to which no other is equal or better in every column and better in one. No value is the worst."""
    is_judged = is_judged & ~np.isnan(costs[:, :-1]).all(axis=1)
    costs, unbeaten = np.where(np.isnan(costs), np.inf, costs), np.zeros(len(costs), dtype=bool)
    order = np.lexsort(costs.T)
    order = order[is_judged[order]]
    while len(order):  # The first is never beaten by a later one.
        unbeaten[order[(costs[order] == costs[order[0]]).all(axis=1)]] = True
        order = order[(costs[order] < costs[order[0]]).any(axis=1)]
    return unbeaten
