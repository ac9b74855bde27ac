"""A fictional nursing course: what is taught, in which rooms and by whom."""

from typing import Any, NamedTuple

from solver.model import FORTNIGHTLY, HALF_TERM, Discipline, Regime
from solver.synthetic.names import NURSING

ANATOMY = "Laboratório de anatomia"
MICROSCOPY = "Laboratório de microscopia"
SKILLS = "Laboratório de habilidades"
SIMULATION = "Simulação"
CLASSROOM = "Sala de aula"


class Teaching(NamedTuple):
    """How a discipline is taught, where that is not in pairs in the cohort's room."""

    lessons: tuple[int, ...] = ()
    room_type: str | None = None
    professor_count: int = 1
    in_subgroups: bool = False
    regime: Regime | None = None


def code(number: int | str) -> str:
    return f"{NURSING}-{number}"


def _codes(*numbers: int | str) -> frozenset[str]:
    return frozenset(map(code, numbers))


def _taught(number: int, name: str, load: int, after: int | None = None, **more: Any) -> Discipline:
    """A discipline, whose number begins with its period. `after` is a prerequisite's number."""
    return Discipline(
        id=code(number),
        name=name,
        load=load,
        course=NURSING,
        period=number // 100,
        prerequisites=_codes(after) if after else frozenset(),
        **more,
    )


def _with_practice(theory: Discipline, load: int) -> tuple[Discipline, Discipline]:
    practice = Discipline(
        id=f"{theory.id}P",
        name=f"{theory.name} (prática)",
        load=load,
        course=NURSING,
        period=theory.period,
        part_of=theory.id,
    )
    return theory, practice


RETIRED = _codes(491, 492)
"""Two disciplines of the earlier curriculum. The present one has one that counts for both."""
ELECTIVES = _codes(811, 812, 813)
"""The electives, of which a student takes one."""
_NEW_OR_OLD_SEMIOTICS = frozenset([_codes(401, 492)])

DISCIPLINES = (
    *_with_practice(_taught(101, "Anatomia Humana", 2), 2),
    *_with_practice(_taught(102, "Citologia e Histologia", 2), 2),
    _taught(103, "Bioquímica", 4),
    _taught(104, "História da Enfermagem", 2),
    _taught(105, "Saúde Coletiva I", 4),
    _taught(106, "Comunicação em Saúde", 2, unscheduled_hours=2),
    _taught(201, "Fisiologia", 4, after=101),
    *_with_practice(_taught(202, "Microbiologia", 2), 2),
    *_with_practice(_taught(203, "Primeiros Socorros", 2), 2),
    _taught(204, "Bioestatística", 3),
    _taught(205, "Psicologia Aplicada à Saúde", 2, unscheduled_hours=1),
    _taught(206, "Metodologia da Pesquisa em Saúde", 2, unscheduled_hours=2),
    _taught(301, "Patologia Geral", 4),
    _taught(302, "Farmacologia", 4, after=103),
    _taught(303, "Imunologia", 4),
    _taught(304, "Nutrição e Dietética", 2),
    _taught(305, "Saúde Coletiva II", 4, after=105),
    *_with_practice(_taught(401, "Semiologia e Semiotécnica", 2, replaces=RETIRED), 4),
    _taught(402, "Epidemiologia", 4, after=204),
    _taught(403, "Saúde do Adulto", 4),
    _taught(404, "Ética e Legislação em Enfermagem", 2),
    _taught(405, "Biossegurança", 2, unscheduled_hours=2),
    _taught(491, "Semiologia", 3),
    _taught(492, "Semiotécnica", 3),
    _taught(501, "Enfermagem Cirúrgica", 4, alternative_prerequisites=_NEW_OR_OLD_SEMIOTICS),
    _taught(502, "Saúde do Idoso", 4),
    _taught(503, "Saúde Mental", 4),
    _taught(504, "Processo de Enfermagem", 4),
    _taught(505, "Educação em Saúde", 2),
    *_with_practice(
        _taught(601, "Urgência e Emergência", 2, alternative_prerequisites=_NEW_OR_OLD_SEMIOTICS), 4
    ),
    _taught(602, "Saúde da Mulher", 4),
    _taught(603, "Saúde da Criança", 4),
    _taught(604, "Gestão em Enfermagem", 4, unscheduled_hours=2),
    _taught(701, "Doenças Transmissíveis", 4),
    _taught(702, "Saúde da Família", 4),
    _taught(703, "Centro Cirúrgico", 4, after=501),
    _taught(704, "Saúde do Trabalhador", 4),
    _taught(705, "Projeto de Pesquisa", 2, after=206),
    _taught(801, "Estágio Supervisionado", 10, unscheduled_hours=10, min_hours=100),
    _taught(802, "Trabalho de Conclusão de Curso", 2, unscheduled_hours=2, min_hours=110),
    _taught(803, "Terapia Intensiva", 4),
    _taught(804, "Seminários Integrados", 2),
    _taught(811, "Libras", 2),
    _taught(812, "Cuidados Paliativos", 2),
    _taught(813, "Práticas Integrativas", 2),
)

TEACHING = {
    code("101P"): Teaching(room_type=ANATOMY, in_subgroups=True),
    code("102P"): Teaching(room_type=MICROSCOPY, in_subgroups=True),
    code(201): Teaching(lessons=(2, 2)),
    code("202P"): Teaching(room_type=MICROSCOPY, in_subgroups=True),
    code("203P"): Teaching(room_type=SKILLS, in_subgroups=True),
    code(204): Teaching(lessons=(3,)),
    code("401P"): Teaching(lessons=(4,), room_type=SKILLS),
    **dict.fromkeys(map(code, (402, 403)), Teaching(lessons=(4, 4), regime=FORTNIGHTLY)),
    **dict.fromkeys(map(code, (602, 603)), Teaching(lessons=(4, 4), regime=HALF_TERM)),
    code("601P"): Teaching(lessons=(4,), room_type=SIMULATION, professor_count=2),
    **dict.fromkeys(ELECTIVES, Teaching(room_type=CLASSROOM)),
}


class Teacher(NamedTuple):
    contract: int
    day_off: int
    qualified: frozenset[str]


TEACHERS = (
    Teacher(12, 4, _codes(101, "101P", 201, 301)),
    Teacher(14, 0, _codes(102, "102P", 202, "202P", 303)),
    Teacher(10, 2, _codes(103, 201, 302, 304, 405)),
    Teacher(12, 1, _codes(105, 305, 402, 702, 704, 813)),
    Teacher(10, 3, _codes(204, 206, 402, 705, 802, 804)),
    Teacher(12, 0, _codes(104, 106, 404, 505, 604, 811)),
    Teacher(8, 4, _codes(205, 503, 812, 106)),
    Teacher(14, 2, _codes(203, "203P", 601, "601P", 803, 302, 303, 501)),
    Teacher(14, 1, _codes(401, "401P", 491, 492, 504, "601P", "203P", 301, 303, 501)),
    Teacher(12, 3, _codes(403, 501, 502, 701, 703, 803, "601P")),
    Teacher(12, 4, _codes(602, 603, 104, 804, 305, 502, 702, 704)),
    Teacher(16, 0, _codes(801, 604, 404, 603, 304, 505, 701, 703)),
)
