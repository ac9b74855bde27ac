"""What a class needs while it meets: professors, cohorts and rooms, which rules treat alike."""

from enum import StrEnum
from typing import NamedTuple, Self

from solver.model.records import Cohort


class ResourceKind(StrEnum):
    PROFESSOR = "professor"
    COHORT = "cohort"
    ROOM = "room"


class Resource(NamedTuple):
    """Something that a class holds for all its lessons."""

    kind: ResourceKind
    id: str | Cohort
    subgroup: str = ""
    """The part of a cohort. Each subgroup is a resource, and a whole class holds them all."""

    @classmethod
    def professor(cls, key: str) -> Self:
        return cls(ResourceKind.PROFESSOR, key)

    @classmethod
    def cohort(cls, cohort: Cohort, subgroup: str = "") -> Self:
        return cls(ResourceKind.COHORT, cohort, subgroup)

    @classmethod
    def room(cls, name: str) -> Self:
        return cls(ResourceKind.ROOM, name)


class Demand(NamedTuple):
    """An offering's need for a resource, or for several different ones, out of some candidates."""

    kind: ResourceKind
    candidates: tuple[Resource, ...]
    is_choice: bool
    """Whether the timetable decides, as it does a professor, even among one. Otherwise the data
    names the resource, as it does a cohort."""
    needed: int = 1

    @classmethod
    def fixed(cls, resource: Resource) -> Self:
        return cls(resource.kind, (resource,), is_choice=False)
