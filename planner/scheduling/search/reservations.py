"""The least downlink time that the pins need, shared out among the satellites by an integer program."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from planner.scheduling.problem import Acquisition, Problem
from planner.scheduling.rules.recorder import recorded_bits
from planner.scheduling.rules.rulebook import satellites_of
from planner.scheduling.search.slots import Downlink, slots_of

_PATIENCE_S = 20.0


def reserved_downlinks(problem: Problem, pins: Sequence[Acquisition]) -> list[Downlink] | None:
    """The pins must be in order of time. None if no downlinks make room for them."""
    import highspy  # Slow to import, and seldom needed.

    slots = slots_of(problem, [edge_ms for pin in pins for edge_ms in (pin.start_ms, pin.stop_ms)])
    model = highspy.Highs()  # type: ignore[no-untyped-call]
    model.silent()
    model.setOptionValue("time_limit", _PATIENCE_S)
    model.setOptionValue("mip_rel_gap", 0.01)
    shares = defaultdict[int, list[tuple[int, Any]]](list)  # By slot: each satellite with its milliseconds.
    for index, limits in enumerate(satellites_of(problem)):
        own = [pin for pin in pins if problem.sensors[pin.sensor][0] == index]
        numbers = slots.slot_of_contact[slots.in_contact == index]
        data_bits = recorded_bits(
            problem, *np.array([(p.sensor, p.stop_ms - p.start_ms) for p in own], int).reshape(-1, 2).T
        )
        if not limits["has_recorder"] or data_bits.sum() <= limits["start_free_bits"]:
            continue
        if data_bits.max() > limits["storage_bits"]:
            return None
        # Data is counted in milliseconds of sending.
        storage_ms, aboard, since_ms = limits["storage_bits"] / limits["sent_bits_ms"], None, 0
        if initial_ms := storage_ms - limits["start_free_bits"] / limits["sent_bits_ms"]:
            aboard = model.addVariable(initial_ms, initial_ms)
        for pin, data_ms in zip(own, data_bits / limits["sent_bits_ms"], strict=True):
            after = model.addVariable(data_ms, storage_ms)
            if aboard is not None:
                is_between = (slots.table["start"][numbers] >= since_ms) & (
                    slots.table["stop"][numbers] <= pin.start_ms
                )
                sent = _sending(model, slots.table, numbers[is_between].tolist())
                model.addConstr(model.qsum([after, *sent.values()]) - aboard >= data_ms)
                for number, share in sent.items():
                    shares[number].append((index, share))
            aboard, since_ms = after, pin.stop_ms
    for number, own_shares in shares.items():
        model.addConstr(model.qsum([share for _, share in own_shares]) <= _length_ms(slots.table[number]))
    model.run()
    if model.getNumCol() and model.getInfo().primal_solution_status != highspy.kSolutionStatusFeasible:
        return None
    downlinks, values = [], model.getSolution().col_value
    for number, own_shares in shares.items():
        at_ms = int(slots.table["start"][number])
        for index, share in own_shares:
            if length_ms := round(values[share.index]):
                downlinks.append(Downlink(index, int(slots.table["station"][number]), at_ms, at_ms + length_ms))
                at_ms += length_ms
    return downlinks


def _sending(model: Any, table: Any, numbers: list[int]) -> dict[int, Any]:
    """A satellite's time in each of these slots. Of slots that coincide, it uses one."""
    sent = {number: model.addIntegral(0, _length_ms(table[number]), 1.0) for number in numbers}
    together = defaultdict(list)
    for number in numbers:
        together[table["start"][number]].append(number)
    for rivals in (own for own in together.values() if len(own) > 1):
        choices = [model.addBinary() for _ in rivals]
        model.addConstr(model.qsum(choices) <= 1)
        for number, choice in zip(rivals, choices, strict=True):
            model.addConstr(sent[number] <= _length_ms(table[number]) * choice)
    return sent


def _length_ms(slot: Any) -> int:
    return int(slot["stop"] - slot["start"])
