"""Turns rows of costs into the tables that the costing kernels read."""

from collections.abc import Iterable
from functools import lru_cache
from typing import assert_never

import numpy as np

from solver.grades.packing import half_code
from solver.jit import Array
from solver.model import Resource, lesson_mask
from solver.rules import rows
from solver.search.encoding.arrays import Model
from solver.search.encoding.timetables import Encoding


def with_costs(model: Model, encoding: Encoding, costs: Iterable[rows.CostRow]) -> Model:
    """A copy of an encoding's model, in which these things cost."""
    model = model._replace(
        offerings=model.offerings.copy(),
        candidates=model.candidates.copy(),
        resources=model.resources.copy(),
        start_costs=model.start_costs.copy(),
        slot_costs=model.slot_costs.copy(),
    )
    for row in costs:
        _add(model, encoding, row)
    resources = model.resources
    resources["has_costs"] = model.slot_costs.any(axis=1)
    for name in ("hole_cost", "extra_day_cost", "long_wait_cost", "room_change_cost"):
        resources["has_costs"] |= resources[name] != 0
    return model


def _add(model: Model, encoding: Encoding, row: rows.CostRow) -> None:
    size, numbers = encoding.problem.week.size, encoding.resource_numbers
    match row:
        case rows.SlotCost(who, slots, cost):
            if isinstance(who, Resource):
                model.slot_costs[numbers[who]] += cost * _slots_inside(slots, 1, size)
            else:
                for lesson, length in encoding.lessons_of(who):
                    model.start_costs[lesson] += cost * _slots_inside(slots, length, size)
        case rows.LessonCost(offering, slots, cost):
            for lesson, length in encoding.lessons_of(offering):
                model.start_costs[lesson, _slots_inside(slots, length, size) > 0] += cost
        case rows.ChoiceCost(offering, resource, cost):
            for candidate in encoding.candidate_numbers.get((offering, resource), ()):
                model.candidates["cost"][candidate] += cost
        case rows.HalfCost(offering, half, cost):
            record = model.offerings[encoding.offering_numbers[offering]]
            record["costly_half"] = half_code(encoding.problem.offerings[offering].regime, half)
            record["half_cost"] = cost
        case rows.OpenCost(offering, cost):
            model.offerings["open_cost"][encoding.offering_numbers[offering]] += cost
        case rows.LongDayCost(offering, slots, cost):
            record = model.offerings[encoding.offering_numbers[offering]]
            assert not record["long_day_cost"], "an offering has room for one such row"
            record["long_day_slots"], record["long_day_cost"] = slots, cost
        case rows.HoleCost(resource, cost):
            model.resources["hole_cost"][numbers[resource]] += cost
        case rows.ExtraDayCost(resource, slots_a_day, cost):
            model.resources["slots_a_day"][numbers[resource]] = slots_a_day
            model.resources["extra_day_cost"][numbers[resource]] += cost
        case rows.LongWaitCost(resource, cost):
            model.resources["long_wait_cost"][numbers[resource]] += cost
        case rows.RoomChangeCost(resource, cost):
            model.resources["room_change_cost"][numbers[resource]] += cost
        case _:
            assert_never(row)


@lru_cache(maxsize=1024)
def _slots_inside(slots: int, length: int, size: int) -> Array:
    """By start: how many slots of a lesson of this length lie in a set."""
    counts = [(lesson_mask(start, length) & slots).bit_count() for start in range(size)]
    return np.array(counts, np.int32)
