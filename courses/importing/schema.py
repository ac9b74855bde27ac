"""The tables of the data workbook. The template, the export, the import and the API share them."""

from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from typing import Any

from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from courses.importing.values import words

Row = dict[str, Any]
"""Column name -> value, for the columns that were given."""


class Kind(Enum):
    CODE = auto()
    CODES = auto()
    NAME = auto()
    EMAIL = auto()
    NUMBER = auto()
    PERIOD = auto()
    FLAG = auto()
    OPTIONAL_FLAG = auto()
    DATE = auto()
    DAY = auto()
    TIME = auto()
    SPAN = auto()
    SLOTS = auto()
    STATUS = auto()
    OUTCOME = auto()


class _Named:
    names: str
    """Portuguese, English, then whatever else people call it, with | between."""

    @property
    def title(self) -> str:
        return self.names.split("|")[get_language() == "en"]

    @cached_property
    def spellings(self) -> list[str]:
        return [plain(name) for name in self.names.split("|")]


def plain(header: object) -> str:
    short = {
        "cod": "codigo",
        "no": "numero",
        "n": "numero",
        "prof": "professor",
        "disc": "disciplina",
    }
    return "".join(
        short.get(word, word) for word in words(header).split() if word not in ("de", "da", "do")
    )


_BLANK: dict[Kind, Any] = {
    Kind.CODES: frozenset(),
    Kind.NAME: "",
    Kind.EMAIL: "",
    Kind.FLAG: False,
    Kind.SLOTS: 0,
}


@dataclass(frozen=True)
class Column(_Named):
    name: str
    names: str
    kind: Kind = Kind.CODE
    example: Any = None
    required: bool = False
    refers: str | None = None
    """The table whose code, or name, this holds."""
    default: Any = None
    least: int = 0

    @property
    def blank(self) -> Any:
        """What an empty cell means."""
        return _BLANK.get(self.kind) if self.default is None else self.default


@dataclass(frozen=True)
class Table(_Named):
    name: str
    names: str
    key_size: int
    """How many of the first columns tell one row from another."""
    note: Any
    columns: tuple[Column, ...]

    def __getitem__(self, name: str) -> Column:
        return {column.name: column for column in self.columns}[name]

    @cached_property
    def key_names(self) -> list[str]:
        return [column.name for column in self.columns[: self.key_size]]

    @cached_property
    def blanks(self) -> Row:
        return {column.name: column.blank for column in self.columns}

    def key(self, row: Row) -> tuple[Any, ...]:
        return tuple([row.get(name, self.blanks[name]) for name in self.key_names])


C, K = Column, Kind
_COURSE = C(
    "course",
    "Curso|Course|Código do curso|Sigla do curso",
    example="ADM",
    required=True,
    refers="courses",
)
_PERIOD = C("period", "Período|Period|Série|Fase|Etapa", K.PERIOD, 1, required=True)
_GROUP = C("group", "Turma|Group|Grupo|Cohort", example="A", default="A")
_CURRICULUM = C("curriculum", "Matriz|Curriculum|Matriz curricular|Currículo", example="2024")
_DISCIPLINE = C(
    "discipline",
    "Disciplina|Discipline|Código da disciplina|Discipline code|Matéria",
    example="ADM101",
    required=True,
    refers="disciplines",
)
_STUDENT = C(
    "student",
    "Matrícula|Registration number|RA|Número de matrícula|Código do aluno|Aluno|Estudante|Student",
    example="00123",
    required=True,
    refers="students",
)
_EMAIL = C("email", "E-mail|E-mail|Correio eletrônico", K.EMAIL)
_CLOSED = C(
    "closed_slots",
    "Indisponível|Unavailable|Indisponibilidade|Horários indisponíveis",
    K.SLOTS,
    "sex; sáb",
)

TABLES = {
    table.name: table
    for table in (
        Table(
            "term",
            "Semestre|Term",
            0,
            _(
                "One row. It changes the term that is chosen in the side bar. “Periods ahead” is "
                "how far beyond their own period students may study; empty means no limit."
            ),
            (
                C("last_day", "Último dia da semana|Last weekday", K.DAY, "sáb", default=5),
                C("starts", "Início das aulas|First day of classes", K.DATE),
                C("ends", "Fim das aulas|Last day of classes", K.DATE),
                C(
                    "availability_deadline",
                    "Prazo de disponibilidade|Availability deadline",
                    K.DATE,
                ),
                C("disliked_slots", "Horários evitados|Avoided slots", K.SLOTS, "sáb"),
                C(
                    "periods_ahead",
                    "Adiantamento|Periods ahead|Períodos de adiantamento",
                    K.NUMBER,
                    0,
                ),
                C(
                    "earlier_periods_passed",
                    "Períodos anteriores aprovados|Earlier periods passed",
                    K.FLAG,
                ),
            ),
        ),
        Table(
            "times",
            "Semana|Week",
            1,
            _(
                "All the slots of a day. They replace the term's. Say which are followed by a "
                "break, which no pair of lessons spans."
            ),
            (
                C("start", "Início|Start", K.TIME, "19:00", required=True),
                C("end", "Fim|End|Término", K.TIME, "19:50", required=True),
                C("break_after", "Intervalo depois|Break after|Intervalo", K.OPTIONAL_FLAG, "Não"),
            ),
        ),
        Table(
            "holidays",
            "Feriados|Holidays",
            1,
            _("Days with no classes."),
            (
                C("day", "Data|Date", K.DATE, "21/04/2027", required=True),
                C("name", "Nome|Name|Feriado", K.NAME, "Tiradentes"),
            ),
        ),
        Table(
            "shifts",
            "Turnos|Shifts",
            1,
            _("Only if some cohorts use just a part of the week."),
            (
                C("name", "Turno|Shift|Nome", example="Noite", required=True),
                C("slots", "Horários|Slots", K.SLOTS, "seg-sex 19:00-22:40", required=True),
            ),
        ),
        Table(
            "courses",
            "Cursos|Courses",
            1,
            _("Other sheets name a course by its code or its name."),
            (
                C("code", "Código|Code|Sigla|Código do curso", example="ADM", required=True),
                C(
                    "name",
                    "Nome|Name|Nome do curso|Curso|Course",
                    K.NAME,
                    "Administração",
                    required=True,
                ),
            ),
        ),
        Table(
            "disciplines",
            "Disciplinas|Disciplines",
            1,
            _("The load is in lessons a week. Separate codes with semicolons."),
            (
                C(
                    "code",
                    "Código|Code|Código da disciplina|Discipline code|Sigla",
                    example="ADM101",
                    required=True,
                ),
                C(
                    "name",
                    "Nome|Name|Nome da disciplina|Disciplina|Discipline",
                    K.NAME,
                    "Teoria da Administração",
                    required=True,
                ),
                _COURSE,
                _PERIOD,
                C(
                    "load",
                    "Carga semanal|Weekly load|Carga|Carga horária|Carga horária semanal|CH|Aulas "
                    "por semana|Load",
                    K.NUMBER,
                    4,
                    required=True,
                ),
                C("min_period", "Período mínimo|Minimum period", K.PERIOD, default=0),
                C(
                    "prerequisites",
                    "Pré-requisitos|Prerequisites|Pré-requisito",
                    K.CODES,
                    refers="disciplines",
                ),
                C(
                    "corequisites",
                    "Correquisitos|Co-requisites|Co-requisitos|Correquisito",
                    K.CODES,
                    refers="disciplines",
                ),
                C(
                    "equivalents",
                    "Equivalentes|Equivalents|Equivalências",
                    K.CODES,
                    refers="disciplines",
                ),
                C("undescribed", "Só o código|Code only", K.FLAG),
            ),
        ),
        Table(
            "curricula",
            "Matrizes|Curricula|Currículos|Matriz",
            3,
            _("One row for each discipline of each curriculum."),
            (
                _COURSE,
                C("curriculum", _CURRICULUM.names, example="2024", required=True),
                _DISCIPLINE,
                _PERIOD,
            ),
        ),
        Table(
            "cohorts",
            "Turmas|Cohorts",
            3,
            _("This term's cohorts."),
            (
                _COURSE,
                _PERIOD,
                _GROUP,
                _CURRICULUM,
                C("shift", "Turno|Shift", refers="shifts"),
                C("room", "Sala|Room", example="Sala 101", default=""),
            ),
        ),
        Table(
            "professors",
            "Professores|Professors|Docentes",
            1,
            _("Write slots as “Mon; Wed-Fri 19:00-20:40”."),
            (
                C(
                    "code",
                    "Código|Code|Código do professor|Professor code|Matrícula",
                    example="P01",
                    required=True,
                ),
                C(
                    "name",
                    "Nome|Name|Nome do professor|Professor|Docente",
                    K.NAME,
                    "Docente fictício 01",
                    required=True,
                ),
                _EMAIL,
                C("hours", "Horas de contrato|Contract hours|Contrato|Carga máxima", K.NUMBER, 12),
                _CLOSED,
                C(
                    "preferred_slots",
                    "Prefere|Preferred|Horários preferidos",
                    K.SLOTS,
                    "seg 19:00-20:40",
                ),
                C("disliked_slots", "Evita|Disliked|Horários indesejados", K.SLOTS),
                C("teaches", "Leciona no semestre|Teaches this term", K.FLAG, "Sim", default=True),
                C("placeholder", "A contratar|To be hired", K.FLAG),
            ),
        ),
        Table(
            "qualifications",
            "Habilitações|Qualifications|Competências",
            2,
            _("One row for each discipline that a professor can teach."),
            (
                C(
                    "professor",
                    "Professor|Professor|Código do professor|Professor code|Docente",
                    example="P01",
                    required=True,
                    refers="professors",
                ),
                _DISCIPLINE,
                C("preferred", "Preferida|Preferred", K.FLAG),
            ),
        ),
        Table(
            "offerings",
            "Ofertas|Offerings",
            4,
            _("One row for each discipline that a cohort has this term."),
            (
                _COURSE,
                _PERIOD,
                _GROUP,
                _DISCIPLINE,
                C("capacity", "Vagas|Seats|Capacidade|Capacity", K.NUMBER, 60),
                C("room", "Sala compartilhada|Shared room|Laboratório"),
                C(
                    "joint_cohorts",
                    "Junto com|Joint with|Turmas conjuntas",
                    K.CODES,
                    refers="cohorts",
                ),
                C("closed_slots", _CLOSED.names, K.SLOTS),
                C("pinned_slots", "Horários fixos|Pinned slots", K.SLOTS),
                C("pinned_professor", "Professor fixo|Pinned professor", refers="professors"),
            ),
        ),
        Table(
            "students",
            "Alunos|Students|Estudantes",
            1,
            _("Period and group enrol the student in a cohort of this term."),
            (
                C(
                    "code",
                    "Matrícula|Registration number|RA|Número de matrícula|Código|Code|Código do "
                    "aluno",
                    example="00123",
                    required=True,
                ),
                C(
                    "name",
                    "Nome|Name|Nome do aluno|Aluno|Estudante|Student",
                    K.NAME,
                    "Estudante fictício 01",
                ),
                _EMAIL,
                _COURSE,
                _CURRICULUM,
                C("period", _PERIOD.names, K.PERIOD, 1),
                _GROUP,
                C("status", "Situação|Status", K.STATUS, "Ativo", default="active"),
                C("limit", "Limite semanal|Weekly limit", K.NUMBER),
                C("closed_slots", _CLOSED.names, K.SLOTS),
                C("weight", "Peso|Weight", K.NUMBER, default=1, least=1),
            ),
        ),
        Table(
            "history",
            "Histórico|History|Históricos",
            2,
            _("One row for each attempt. Of several, a pass counts."),
            (
                _STUDENT,
                _DISCIPLINE,
                C(
                    "outcome",
                    "Resultado|Outcome|Situação|Status|Situação final|Result",
                    K.OUTCOME,
                    "Reprovado",
                    required=True,
                ),
            ),
        ),
        Table(
            "owed",
            "Pendências|Also owed|Restantes",
            2,
            _("Only what a student owes beyond the curriculum."),
            (_STUDENT, _DISCIPLINE),
        ),
        Table(
            "lessons",
            "Aulas|Classes|Horário|Quadro de horários|Timetable|Lessons",
            0,
            _("A timetable made by hand, to compare. Import it by itself, after the rest."),
            (
                C("cohort", "Turma|Cohort|Group", K.NAME, "ADM 1 A", required=True),
                C("day", "Dia|Day|Dia da semana", K.DAY, "seg", required=True),
                C("start", "Início|Start|Horário|Hora|Time", K.SPAN, "19:00", required=True),
                C("end", "Fim|End|Término", K.TIME, "20:40"),
                C(
                    "discipline",
                    "Código da disciplina|Discipline code|Disciplina|Discipline|Matéria",
                    K.NAME,
                    "ADM101",
                    required=True,
                ),
                C(
                    "professor",
                    "Código do professor|Professor code|Professor|Docente",
                    example="P01",
                    required=True,
                    refers="professors",
                ),
                C("course", _COURSE.names, refers="courses"),
                C("period", _PERIOD.names, K.PERIOD),
            ),
        ),
    )
}
