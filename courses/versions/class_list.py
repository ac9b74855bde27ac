"""A version's classes with their sizes, as rows that can be searched and sorted."""

from dataclasses import dataclass

from courses import models
from courses.display.full_tiny_empty import is_full
from courses.versions.class_sizes import class_sizes
from solver.text import fold


@dataclass(frozen=True)
class ClassRow:
    version: models.Version
    item: models.ScheduledClass
    students: int

    @property
    def is_full(self) -> bool:
        return is_full(self.students, self.item.seats)

    @property
    def title_order(self) -> str:
        return fold(self.item.title)

    @property
    def cohort_order(self) -> tuple[str, int, str]:
        host = self.item.cohorts[0]
        return host["course"], host["period"], self.item.audience

    @property
    def professor_order(self) -> str:
        return fold(self.item.professor_label)

    @property
    def text(self) -> str:
        """The text that the search box looks in."""
        item = self.item
        return fold(f"{item} {item.code} {item.professor_label} {item.room}")


def class_rows(version: models.Version) -> list[ClassRow]:
    """A row for each of the version's classes, by cohort and then by discipline."""
    sizes = class_sizes(version)
    rows = (ClassRow(version, item, sizes[item.uid]) for item in version.classes.all())
    return sorted(rows, key=lambda row: (row.cohort_order, row.title_order))
