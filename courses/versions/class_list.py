"""A version's classes with their sizes, as rows that can be searched and sorted."""

from collections.abc import Collection
from dataclasses import dataclass

from courses import models
from courses.db.cohort_search import named_cohorts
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


def class_rows(version: models.Version) -> list[ClassRow]:
    """A row for each of the version's classes, by cohort and then by discipline."""
    sizes = class_sizes(version)
    rows = (ClassRow(version, item, sizes[item.uid]) for item in version.classes.all())
    return sorted(rows, key=lambda row: (row.cohort_order, row.title_order))


def search_classes(classes: Collection[models.ScheduledClass], text: str) -> set[str]:
    """The uids of the classes that a search box's text finds. A cohort's name in it means that
    cohort, and each other word is looked for in a class's names, code, professors and room."""
    names = (cohort["name"] for item in classes for cohort in item.cohorts)
    cohorts, rest = named_cohorts(names, text)
    if cohorts:
        classes = [item for item in classes if any(c["name"] in cohorts for c in item.cohorts)]
    if words := fold(rest).split():
        classes = [item for item in classes if _has_words(item, words)]
    return {item.uid for item in classes}


def _has_words(item: models.ScheduledClass, words: list[str]) -> bool:
    text = fold(f"{item} {item.code} {item.professor_label} {item.room}")
    return all(word in text for word in words)
