"""The plain fields: those whose value goes everywhere as it is, and needs no code of its own.

A plain field is written in three places:

1. The solver's dataclass has it, with its key in the problem file: see `solver.model.file_keys`.
2. The model has it, with its label, help text, default and validators.
3. `PLAIN_FIELDS`, below, ties the two together and gives the workbook's header.

The record's form, the workbook's column, the API's schema, the loader, the import of a problem file
and the next term all follow from that, and tests/web/problem/test_fields.py tries each of them.
"""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any, cast

from django.db.models import Field, Model

from courses.models.cohorts import Enrolment
from courses.models.curriculum import Discipline
from courses.models.people import Professor, Student
from courses.models.rooms import Room
from courses.models.teaching import Contract, Offering
from courses.models.term import Term


@dataclass(frozen=True)
class PlainField:
    """A whole number, a flag, a choice or a text, on a model."""

    model: type[Model]
    name: str
    """Its name on the model, in its form and in the API."""
    headers: str
    """Its column's header in Portuguese, in English, and as others write it, with | between."""
    _: KW_ONLY
    in_solver: str | None
    """Its name on the solver's record, or None if the solver never sees it."""
    example: object = None
    """What the workbook's notes show under the header."""
    is_period: bool = False
    """Whether a cell may hold the number as "3º"."""

    @property
    def model_field(self) -> "Field[Any, Any]":
        return cast("Field[Any, Any]", self.model._meta.get_field(self.name))


PLAIN_FIELDS = (
    PlainField(
        Term,
        "periods_ahead",
        "Adiantamento|Periods ahead|Períodos de adiantamento",
        in_solver="periods_ahead",
        example=0,
    ),
    PlainField(
        Term,
        "earlier_periods_passed",
        "Períodos anteriores aprovados|Earlier periods passed",
        in_solver=None,
    ),
    PlainField(
        Term,
        "most_teaching_hours",
        "Orçamento de horas docentes|Budget of teaching hours|Orçamento|Budget",
        in_solver="most_teaching_hours",
    ),
    PlainField(
        Discipline,
        "min_period",
        "Período mínimo|Minimum period",
        in_solver="min_period",
        is_period=True,
    ),
    PlainField(
        Discipline,
        "unscheduled_hours",
        "Carga sem horário|Hours with no slot|Carga EAD|Carga a distância",
        in_solver="unscheduled_hours",
    ),
    PlainField(
        Discipline,
        "min_hours",
        "Carga mínima cursada|Hours passed first|Horas mínimas|Créditos mínimos",
        in_solver="min_hours",
    ),
    PlainField(Room, "type", "Tipo|Type|Tipo de sala", in_solver="type", example="laboratório"),
    PlainField(
        Room, "capacity", "Lugares|Seats|Capacidade|Capacity", in_solver="capacity", example=30
    ),
    PlainField(Professor, "placeholder", "A contratar|To be hired", in_solver="placeholder"),
    PlainField(
        Contract,
        "hours",
        "Horas de contrato|Contract hours|Contrato|Carga máxima",
        in_solver="contract",
        example=12,
    ),
    PlainField(
        Contract,
        "max_per_day",
        "Máximo de aulas por dia|Most lessons in a day|Máximo por dia|Aulas por dia|Max per day",
        in_solver="max_per_day",
        example=4,
    ),
    PlainField(
        Contract,
        "max_days",
        "Máximo de dias por semana|Most days in a week|Máximo de dias|Dias por semana|Max days",
        in_solver="max_days",
        example=3,
    ),
    PlainField(Offering, "subgroup", "Subturma|Subgroup", in_solver="subgroup"),
    PlainField(
        Offering, "capacity", "Vagas|Seats|Capacidade|Capacity", in_solver="capacity", example=60
    ),
    PlainField(
        Offering,
        "professor_count",
        "Professores ao mesmo tempo|Professors at once|Número de professores",
        in_solver="professor_count",
    ),
    PlainField(Offering, "regime", "Semanas|Weeks|Regime|Periodicidade", in_solver="regime"),
    PlainField(Offering, "pinned_half", "Metade fixa|Pinned half|Metade", in_solver="pinned_half"),
    PlainField(Offering, "optional", "Pode ficar fechada|May stay closed", in_solver="optional"),
    PlainField(
        Offering,
        "min_students",
        "Mínimo de alunos|Fewest students|Mínimo para abrir",
        in_solver="min_students",
    ),
    PlainField(Student, "weight", "Peso|Weight", in_solver="weight"),
    PlainField(Enrolment, "limit", "Limite semanal|Weekly limit", in_solver="limit"),
)
"""A model's fields are shown in this order, in its form and in its sheet."""


def plain_fields(model: type[Model]) -> list[PlainField]:
    return [field for field in PLAIN_FIELDS if field.model is model]


def plain_names(model: type[Model]) -> list[str]:
    return [field.name for field in plain_fields(model)]


def plain_values(row: Model) -> dict[str, Any]:
    """A row's plain fields, by name."""
    return {name: getattr(row, name) for name in plain_names(type(row))}


def names_in_a_problem(model: type[Model]) -> list[str]:
    """The plain fields that the solver has too, and that a problem file therefore overwrites."""
    return [field.name for field in plain_fields(model) if field.in_solver]


def to_solver(model: type[Model], values: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """The arguments for the solver's record, out of a model's values. With a `prefix`, those are
    named as a query through a relation names them. Empty text is None to the solver."""
    arguments = {}
    for field in plain_fields(model):
        if field.in_solver:
            value = values[prefix + field.name]
            arguments[field.in_solver] = None if value == "" else value
    return arguments


def from_solver(model: type[Model], record: object) -> dict[str, Any]:
    """The arguments for a model, out of the solver's record. It undoes `to_solver`."""
    arguments = {}
    for field in plain_fields(model):
        if field.in_solver:
            value = getattr(record, field.in_solver)
            arguments[field.name] = "" if value is None and not field.model_field.null else value
    return arguments
