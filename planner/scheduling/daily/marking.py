"""Saying what came of images, in the plan or in the history."""

from collections.abc import Mapping
from typing import Any

from planner.scenario.history import PastImage
from planner.scenario.model import Scenario
from planner.scenario.plan import Activity, Mark, Outcome
from planner.scheduling.daily.freezing import activities_of, end_of, frozen_part
from planner.scheduling.digests import inputs_digest
from planner.scheduling.phrases import image_text
from planner.support.errors import InputError

Outcomes = Mapping[Activity, Outcome | None]  # None clears a mark.


def marking(scenario: Scenario, outcomes: Outcomes) -> dict[str, Any]:
    """The scenario's new `planning`, `plan` and `history`.

    A marked image has been flown, and so has all before it. That much of the plan is frozen, or planning again
    would change what the next roll takes for flown.
    """
    activities, past = activities_of(scenario), {each.image: each for each in scenario.history}
    known = {*past, *(each for each in activities if each.is_image)}
    if strange := [each for each in outcomes if each not in known]:
        raise InputError(f"{image_text(strange[0])} is an image of neither the plan nor the history")
    history = tuple(
        _marked(each, outcomes[each.image]) if each.image in outcomes else each for each in scenario.history
    )
    marks = {each.image: each.outcome for each in scenario.planning.marks} | dict(outcomes)
    own = tuple(Mark(image=each, outcome=told) for each in activities if each not in past and (told := marks.get(each)))
    planning, plan = scenario.planning.changed(marks=own), scenario.plan
    until = max((end_of(each.image) for each in own), default=None)
    if until and not (planning.frozen and until <= planning.frozen.until):
        frozen, rest = frozen_part(scenario, activities, until)
        planning = planning.changed(frozen=frozen)
        plan = plan and plan.model_copy(update={"activities": (*frozen.activities, *rest)})
    is_same_work = all(old.outcome == new.outcome for old, new in zip(scenario.history, history, strict=True))
    is_digested = planning.frozen != scenario.planning.frozen or history != scenario.history
    if plan and is_digested and is_same_work and plan.inputs == inputs_digest(scenario):
        # Freezing a plan's own hours makes it no worse and allows no better one, so it stays fresh, with its bound.
        inputs = inputs_digest(scenario.model_copy(update={"planning": planning, "history": history}))
        plan = plan.model_copy(update={"inputs": inputs})
    return {"planning": planning, "plan": plan, "history": history}


def _marked(past: PastImage, outcome: Outcome | None) -> PastImage:
    return past.model_copy(update={"outcome": outcome or "taken", "is_assumed": outcome is None})
