"""The tables of the data workbook. The template, the export, the import and the API share them.

A table comes after those that its rows can name. The columns that are spelled out here have code
of their own in `current` and `table_writer`; the rest come from `courses.models.plain_fields`.
"""

from django.core.validators import MaxValueValidator
from django.db.models import CharField, PositiveIntegerField
from django.utils.translation import gettext_lazy as _

from courses import models
from courses.display.wording import COMFORT_LABELS
from courses.importing.columns import Column, Kind, Table, plain_columns
from solver.model import MAX_WEIGHT

_COURSE = Column(
    "course",
    "Curso|Course|Código do curso|Sigla do curso",
    example="ADM",
    required=True,
    refers="courses",
)
_PERIOD = Column("period", "Período|Period|Série|Fase|Etapa", Kind.PERIOD, 1, required=True)
_GROUP = Column("group", "Turma|Group|Grupo|Cohort", example="A", default="A")
_CURRICULUM = Column("curriculum", "Matriz|Curriculum|Matriz curricular|Currículo", example="2024")
_DISCIPLINE = Column(
    "discipline",
    "Disciplina|Discipline|Código da disciplina|Discipline code|Matéria",
    example="ADM101",
    required=True,
    refers="disciplines",
)
_STUDENT = Column(
    "student",
    "Matrícula|Registration number|RA|Número de matrícula|Código do aluno|Aluno|Estudante|Student",
    example="00123",
    required=True,
    refers="students",
)
_EMAIL = Column("email", "E-mail|E-mail|Correio eletrônico", Kind.EMAIL)
_CLOSED = Column(
    "closed_slots",
    "Indisponível|Unavailable|Indisponibilidade|Horários indisponíveis",
    Kind.SLOTS,
    "sex; sáb",
)
_REPEAT = Column("repeat", "Repetição da oferta|Repeat of the offering", Kind.NUMBER, is_rare=True)
"""A problem file may give a cohort several classes of one discipline, with no subgroup to tell
them apart. The first has no number, and the others count from 2."""
_LESSONS_HEADERS = "Formato das aulas|Lessons|Aulas seguidas|Distribuição das aulas"
_ROOM_TYPE_HEADERS = "Tipo de sala|Type of room|Room type"

_TERM = Table(
    "term",
    "Semestre|Term",
    key_size=0,
    note=_(
        "One row. It changes the term that is chosen in the side bar. “Periods ahead” is "
        "how far beyond their own period students may study; empty means no limit."
    ),
    columns=(
        Column("last_day", "Último dia da semana|Last weekday", Kind.DAY, "sáb", default=5),
        Column("starts", "Início das aulas|First day of classes", Kind.DATE),
        Column("ends", "Fim das aulas|Last day of classes", Kind.DATE),
        Column(
            "availability_deadline",
            "Prazo de disponibilidade|Availability deadline",
            Kind.DATE,
        ),
        Column("disliked_slots", "Horários evitados|Avoided slots", Kind.SLOTS, "sáb"),
        *plain_columns(models.Term),
        Column(
            "rest_hours",
            "Horas de descanso|Hours of rest|Descanso|Interjornada",
            Kind.NUMBER,
            11,
            default=0,
            model_field=models.Week._meta.get_field("rest_hours"),
        ),
        Column(
            "teaching_weeks",
            "Semanas letivas|Teaching weeks",
            Kind.NUMBER,
            20,
            model_field=models.Term._meta.get_field("teaching_weeks"),
        ),
        Column("second_half_starts", "Início do 2º bimestre|Start of the 2nd half-term", Kind.DATE),
    ),
)

_TIMES = Table(
    "times",
    "Semana|Week",
    key_size=1,
    note=_(
        "All the slots of a day. They replace the term's. Say which are followed by a "
        "break, which no pair of lessons spans, and which start a shift. Under “Days”, write "
        "“Sat” or “Mon-Fri” for a time that only those days have."
    ),
    columns=(
        Column("start", "Início|Start", Kind.TIME, "19:00", required=True),
        Column("end", "Fim|End|Término", Kind.TIME, "19:50", required=True),
        Column("break_after", "Intervalo depois|Break after|Intervalo", Kind.OPTIONAL_FLAG, "Não"),
        Column("starts_shift", "Começa um turno|Starts a shift", Kind.OPTIONAL_FLAG),
        Column("days", "Dias|Days|Dias da semana", Kind.DAYS, "seg-sex"),
    ),
)

_HOLIDAYS = Table(
    "holidays",
    "Feriados|Holidays",
    key_size=1,
    note=_("Days with no classes."),
    columns=(
        Column("day", "Data|Date", Kind.DATE, "21/04/2027", required=True),
        Column("name", "Nome|Name|Feriado", Kind.NAME, "Tiradentes"),
    ),
)

_WEEK_CORRECTIONS = Table(
    "week_corrections",
    "Paridade das semanas|Corrected weeks",
    key_size=1,
    note=_("Weeks that were made odd or even. The later ones alternate on from each."),
    columns=(
        Column("monday", "Início da semana|Start of the week", Kind.DATE, required=True),
        Column("is_even", "Semana par|Even week", Kind.FLAG, required=True),
    ),
    is_rare=True,
)

_COMFORT = Table(
    "comfort",
    "Conforto|Comfort",
    key_size=1,
    note=_("How much each thing is to be avoided. Empty means the usual weight."),
    columns=(
        Column(
            "name",
            "O que evitar|What to avoid",
            Kind.CHOICE,
            required=True,
            model_field=CharField(choices=COMFORT_LABELS),
        ),
        Column(
            "weight",
            "Peso no conforto|Weight in comfort",
            Kind.NUMBER,
            model_field=PositiveIntegerField(validators=[MaxValueValidator(MAX_WEIGHT)]),
        ),
    ),
    is_rare=True,
)

_SHIFTS = Table(
    "shifts",
    "Turnos|Shifts",
    key_size=1,
    note=_("Only if some cohorts use just a part of the week."),
    columns=(
        Column("name", "Turno|Shift|Nome", example="Noite", required=True),
        Column("slots", "Horários|Slots", Kind.SLOTS, "seg-sex 19:00-22:40", required=True),
    ),
)

_ROOMS = Table(
    "rooms",
    "Salas|Rooms",
    key_size=1,
    note=_(
        "Only for rooms that have a type, a size or closed times. A class that asks for a type "
        "is given one of the rooms of that type."
    ),
    columns=(
        Column("name", "Sala|Room|Nome da sala|Nome|Name", example="Laboratório 1", required=True),
        *plain_columns(models.Room),
        _CLOSED,
        Column("withdrawn", "Não escolher no semestre|Not to be chosen this term", Kind.FLAG),
    ),
)

_COURSES = Table(
    "courses",
    "Cursos|Courses",
    key_size=1,
    note=_("Other sheets name a course by its code or its name."),
    columns=(
        Column("code", "Código|Code|Sigla|Código do curso", example="ADM", required=True),
        Column(
            "name",
            "Nome|Name|Nome do curso|Curso|Course",
            Kind.NAME,
            "Administração",
            required=True,
        ),
    ),
)

_DISCIPLINES = Table(
    "disciplines",
    "Disciplinas|Disciplines",
    key_size=1,
    note=_(
        "The load is in lessons a week. Separate codes with semicolons. Write lessons as 3, 2+1 "
        "or 2+2 (empty means pairs), and a choice of prerequisites as “EST101 or BIO101”. A "
        "practice with its own professors is a row whose “Part of” names the whole."
    ),
    columns=(
        Column(
            "code",
            "Código|Code|Código da disciplina|Discipline code|Sigla",
            example="ADM101",
            required=True,
        ),
        Column(
            "name",
            "Nome|Name|Nome da disciplina|Disciplina|Discipline",
            Kind.NAME,
            "Teoria da Administração",
            required=True,
        ),
        _COURSE,
        _PERIOD,
        Column(
            "load",
            "Carga semanal|Weekly load|Carga|Carga horária|Carga horária semanal|CH|Aulas "
            "por semana|Load",
            Kind.NUMBER,
            4,
            required=True,
        ),
        *plain_columns(models.Discipline),
        Column("lessons", _LESSONS_HEADERS, Kind.LESSONS, "2+2", default=()),
        Column("room_type", _ROOM_TYPE_HEADERS, Kind.ROOM_TYPE, default=""),
        Column("part_of", "Parte de|Part of", refers="disciplines"),
        Column(
            "prerequisites",
            "Pré-requisitos|Prerequisites|Pré-requisito",
            Kind.CODES,
            refers="disciplines",
        ),
        Column(
            "alternative_prerequisites",
            "Um destes pré-requisitos|One of these first|Pré-requisitos alternativos",
            Kind.ALTERNATIVES,
            refers="disciplines",
        ),
        Column(
            "corequisites",
            "Correquisitos|Co-requisites|Co-requisitos|Correquisito",
            Kind.CODES,
            refers="disciplines",
        ),
        Column(
            "equivalents",
            "Equivalentes|Equivalents|Equivalências",
            Kind.CODES,
            refers="disciplines",
        ),
        Column(
            "replaces", "Vale por|Counts for|Substitui|Replaces", Kind.CODES, refers="disciplines"
        ),
        Column("undescribed", "Só o código|Code only", Kind.FLAG),
    ),
)

_CURRICULA = Table(
    "curricula",
    "Matrizes|Curricula|Currículos|Matriz",
    key_size=3,
    note=_("One row for each discipline of each curriculum."),
    columns=(
        _COURSE,
        Column("curriculum", _CURRICULUM.names, example="2024", required=True),
        _DISCIPLINE,
        _PERIOD,
    ),
)

_ELECTIVE_GROUP = (
    Column(
        "name", "Grupo de optativas|Group of electives|Grupo", example="Optativas", required=True
    ),
    Column("required", "Quantas cursar|How many to take|Quantas", Kind.NUMBER, 1, required=True),
    Column("disciplines", "Disciplinas|Disciplines", Kind.CODES, "ADM101", True, "disciplines"),
)

_ELECTIVES = Table(
    "electives",
    "Optativas|Electives|Eletivas",
    key_size=3,
    note=_(
        "One row for each group, such as “two of these five”. Its disciplines must be in the "
        "curriculum. Separate their codes with semicolons."
    ),
    columns=(
        _COURSE,
        Column("curriculum", _CURRICULUM.names, example="2024", required=True),
        *_ELECTIVE_GROUP,
    ),
)

_COHORTS = Table(
    "cohorts",
    "Turmas|Cohorts",
    key_size=3,
    note=_("This term's cohorts."),
    columns=(
        _COURSE,
        _PERIOD,
        _GROUP,
        _CURRICULUM,
        Column("shift", "Turno|Shift", refers="shifts"),
        Column("room", "Sala|Room", example="Sala 101", default=""),
        Column(
            "expected_entrants",
            "Ingressantes previstos|Expected entrants",
            Kind.NUMBER,
            model_field=models.Cohort._meta.get_field("expected_entrants"),
        ),
        Column(
            "period_label",
            "Rótulo no arquivo JSON|Label in the JSON file",
            Kind.TEXT,
            default="",
            model_field=models.Cohort._meta.get_field("period_label"),
            is_rare=True,
        ),
    ),
)

_PROFESSORS = Table(
    "professors",
    "Professores|Professors|Docentes",
    key_size=1,
    note=_("Write slots as “Mon; Wed-Fri 19:00-20:40”."),
    columns=(
        Column(
            "code",
            "Código|Code|Código do professor|Professor code|Matrícula",
            example="P01",
            required=True,
        ),
        Column(
            "name",
            "Nome|Name|Nome do professor|Professor|Docente",
            Kind.NAME,
            "Docente fictício 01",
            required=True,
        ),
        _EMAIL,
        *plain_columns(models.Contract),
        _CLOSED,
        Column(
            "preferred_slots",
            "Prefere|Preferred|Horários preferidos",
            Kind.SLOTS,
            "seg 19:00-20:40",
        ),
        Column("disliked_slots", "Evita|Disliked|Horários indesejados", Kind.SLOTS),
        Column("teaches", "Leciona no semestre|Teaches this term", Kind.FLAG, "Sim", default=True),
        *plain_columns(models.Professor),
    ),
)

_QUALIFICATIONS = Table(
    "qualifications",
    "Habilitações|Qualifications|Competências",
    key_size=2,
    note=_("One row for each discipline that a professor can teach."),
    columns=(
        Column(
            "professor",
            "Professor|Professor|Código do professor|Professor code|Docente",
            example="P01",
            required=True,
            refers="professors",
        ),
        _DISCIPLINE,
        Column("preferred", "Preferida|Preferred", Kind.FLAG),
    ),
)

_OFFERINGS = Table(
    "offerings",
    "Ofertas|Offerings",
    key_size=5,
    note=_(
        "One row for each discipline that a cohort has this term, or one for each of its "
        "subgroups. Empty lessons and type of room are the discipline's; “pairs” and “the "
        "cohort's room” overrule it."
    ),
    columns=(
        _COURSE,
        _PERIOD,
        _GROUP,
        _DISCIPLINE,
        *plain_columns(models.Offering),  # the subgroup comes first, and is part of the key
        Column("lessons", _LESSONS_HEADERS, Kind.LESSONS),
        Column("room_type", _ROOM_TYPE_HEADERS, Kind.ROOM_TYPE),
        Column("room", "Sala compartilhada|Shared room|Laboratório"),
        Column(
            "joint_cohorts",
            "Junto com|Joint with|Turmas conjuntas",
            Kind.CODES,
            refers="cohorts",
        ),
        Column("closed_slots", _CLOSED.names, Kind.SLOTS),
        Column("pinned_slots", "Horários fixos|Pinned slots", Kind.SLOTS),
        Column("pinned_professor", "Professor fixo|Pinned professor", refers="professors"),
        Column(
            "pinned_team",
            "Outros professores fixos|Other pinned professors",
            Kind.CODES,
            refers="professors",
        ),
        Column(
            "file_id",
            "Id no arquivo JSON|Id in the JSON file",
            Kind.TEXT,
            default="",
            model_field=models.Offering._meta.get_field("file_id"),
            is_rare=True,
        ),
        _REPEAT,
    ),
    tie_breaker=_REPEAT.name,
)

_STUDENTS = Table(
    "students",
    "Alunos|Students|Estudantes",
    key_size=1,
    note=_("Period and group enrol the student in a cohort of this term."),
    columns=(
        Column(
            "code",
            "Matrícula|Registration number|RA|Número de matrícula|Código|Code|Código do aluno",
            example="00123",
            required=True,
        ),
        Column(
            "name",
            "Nome|Name|Nome do aluno|Aluno|Estudante|Student",
            Kind.NAME,
            "Estudante fictício 01",
        ),
        _EMAIL,
        _COURSE,
        _CURRICULUM,
        Column("period", _PERIOD.names, Kind.PERIOD, 1),
        _GROUP,
        Column("status", "Situação|Status", Kind.STATUS, "Ativo", default="active"),
        *plain_columns(models.Enrolment),
        Column("closed_slots", _CLOSED.names, Kind.SLOTS),
        *plain_columns(models.Student),
        Column(
            "is_entrant",
            "Conta como ingressante|Counts as an entrant",
            Kind.OPTIONAL_FLAG,
            is_rare=True,
        ),
    ),
)

_HISTORY = Table(
    "history",
    "Histórico|History|Históricos",
    key_size=2,
    note=_("One row for each attempt. Of several, a pass counts."),
    columns=(
        _STUDENT,
        _DISCIPLINE,
        Column(
            "outcome",
            "Resultado|Outcome|Situação|Status|Situação final|Result",
            Kind.OUTCOME,
            "Reprovado",
            required=True,
        ),
    ),
)

_OWED = Table(
    "owed",
    "Pendências|Also owed|Restantes",
    key_size=2,
    note=_("Only what a student owes beyond the curriculum."),
    columns=(_STUDENT, _DISCIPLINE),
)

_OWN_ELECTIVES = Table(
    "own_electives",
    "Cotas dos alunos|Own quotas",
    key_size=2,
    note=_("Groups of electives that belong to one student, as a problem file gives them."),
    columns=(_STUDENT, *_ELECTIVE_GROUP),
    is_rare=True,
)

_CHOICES = Table(
    "choices",
    "Escolhas nas grades|Choices in grades",
    key_size=3,
    note=_("What was locked, removed or waived in students' grades. A lock names its class."),
    columns=(
        _STUDENT,
        Column(
            "kind",
            "Escolha na grade|Choice in the grade",
            Kind.CHOICE,
            required=True,
            model_field=models.GradeChoice._meta.get_field("kind"),
        ),
        _DISCIPLINE,
        Column("cohort", "Turma da oferta|Cohort of the offering", refers="cohorts"),
        Column("subgroup", "Subturma da oferta|Subgroup of the offering", default=""),
        _REPEAT,
        Column("reason", "Motivo da escolha|Reason for the choice", Kind.NAME),
    ),
    is_rare=True,
)

_LESSONS = Table(
    "lessons",
    "Aulas|Classes|Horário|Quadro de horários|Timetable|Lessons",
    key_size=0,
    note=_("A timetable made by hand, to compare. Import it by itself, after the rest."),
    columns=(
        Column("cohort", "Turma|Cohort|Group", Kind.NAME, "ADM 1 A", required=True),
        Column("day", "Dia|Day|Dia da semana", Kind.DAY, "seg", required=True),
        Column("start", "Início|Start|Horário|Hora|Time", Kind.SPAN, "19:00", required=True),
        Column("end", "Fim|End|Término", Kind.TIME, "20:40"),
        Column(
            "discipline",
            "Código da disciplina|Discipline code|Disciplina|Discipline|Matéria",
            Kind.NAME,
            "ADM101",
            required=True,
        ),
        Column(
            "professor",
            "Código do professor|Professor code|Professor|Docente",
            Kind.TEAM,
            example="P01",
            required=True,
            refers="professors",
        ),
        Column("course", _COURSE.names, refers="courses"),
        Column("period", _PERIOD.names, Kind.PERIOD),
        Column("subgroup", "Subturma|Subgroup"),
        Column("room", "Sala|Room", Kind.NAME),
    ),
)

TABLES = {
    table.name: table
    for table in (
        _TERM,
        _TIMES,
        _HOLIDAYS,
        _WEEK_CORRECTIONS,
        _COMFORT,
        _SHIFTS,
        _ROOMS,
        _COURSES,
        _DISCIPLINES,
        _CURRICULA,
        _ELECTIVES,
        _COHORTS,
        _PROFESSORS,
        _QUALIFICATIONS,
        _OFFERINGS,
        _STUDENTS,
        _HISTORY,
        _OWED,
        _OWN_ELECTIVES,
        _CHOICES,
        _LESSONS,
    )
}
