"""What the columns of a list of lessons hold, by the words of their headers."""

import re

from courses.importing.timetables.layouts.times import day_heading
from courses.importing.values import words

_DISCIPLINE = r"\b(?:disc\w*|materias?|componentes?|comp|unidade curricular|uc|subject|cadeira)\b"
_PROFESSOR = r"\b(?:prof\w*|docentes?|teachers?|instrutor\w*|ministrantes?|lecturer|responsavel)\b"
_CODE = r"\b(?:cod|codigo|code|cd|id|sigla|matricula|siape|chapa)\b"
_GLUED = re.compile(
    r"\b(cod|id|nome|hora|dia|num|desc)(?=disc|prof|turma|curso|inic|fi[mn]|sem|sala)"
)

_RULES = (
    # The first that fits decides. A "foreign" column makes the sheet another table.
    ("foreign", r"disponi|availab|prefer|carimbo|timestamp|fixos?\b|pinned|evita|requisit"),
    ("foreign", r"^(?:nome (?:d[oa] )?)?(?:aluno|estudante|discente|student)$|^ra$|^registration"),
    ("", r"\b(?:data|date|letivo|e ?mail|cpf|tipo|situacao|status|carga|ch|creditos?|obs\w*)\b"),
    ("half", r"^(?:semanas|weeks|regime|periodicidade|bimestre)$"),
    ("part_of", r"^(?:parte de|part of)$"),
    ("professor_code", rf"^(?=.*{_PROFESSOR}).*{_CODE}|^siape$|^chapa$"),
    ("professor", _PROFESSOR),
    ("code", rf"^(?=.*{_DISCIPLINE}).*{_CODE}|^(?:cod|codigo|code|sigla)$"),
    ("subgroup", r"\bsub ?(?:turma|grupo|group)|\bdivisao\b"),
    ("period", r"\b(?:periodo|period|serie|fase|etapa|modulo|semestre|sem|termo|nivel|ano)\b"),
    ("discipline", _DISCIPLINE),
    ("course_code", rf"^(?=.*\b(?:curso|course)\b).*{_CODE}"),
    ("course", r"\b(?:curso|course|habilitacao|programme)\b"),
    ("curriculum", r"\b(?:matriz|curriculo|curriculum)\b"),
    ("shift", r"\b(?:turno|shift)\b"),
    ("room", r"\b(?:salas?|room|local|ambiente|espaco|laboratorio)\b"),
    ("seats", r"^(?:vagas|seats|capacidade)(?: ofertadas| oferecidas)?$"),
    ("hours", r"^(?:horas|hours)$"),
    ("end", r"\b(?:fim|final|termino|end|ate|saida)\b"),
    ("time", r"\b(?:horarios?|hora|hr|inicio|inicial|start|times?|entrada|schedule)\b"),
    ("day", r"\b(?:dias?|days?|weekday)\b"),
    ("cohort", r"\b(?:turmas?|cohort|class|classe|group|grupo)\b"),
    ("time", r"\b(?:aulas?|tempos?|lesson|slot|ordem)\b(?<!de aulas)(?! (?:por|sema))|^de$|^das$"),
    ("name", r"^(?:nome|name|descricao|denominacao|atividade)$"),
)
_COMPILED = [(role, re.compile(pattern)) for role, pattern in _RULES]


def names_a_discipline(header: str) -> bool:
    """A bare "Código" or "Nome" might as well be a professor's."""
    return bool(re.search(_DISCIPLINE, _spaced(header)))


def _spaced(header: str) -> str:
    spaced = words(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header))
    return _GLUED.sub(r"\1 ", spaced).replace("dia sem ", "dia ").removesuffix(" sem")


def role_of(header: str) -> str:
    """Such as "professor" for "NOME_DOCENTE", or nothing. A day's name is a "weekday"."""
    if not header or len(header) > 60:
        return ""
    if day_heading(header) is not None:
        return "weekday"
    spaced = _spaced(header)
    return next((role for role, pattern in _COMPILED if pattern.search(spaced)), "")
