"""What a header says that its column holds, whichever table it is in.

Systems abbreviate, reorder and run together the same few words: COD_DISC, CODDISC and "Disciplina
(código)". So a header is cut into known words, each word stands for an idea, and a role is a set of
ideas.
"""

import re
from functools import lru_cache
from typing import NamedTuple

from courses.importing.phrases.times import is_a_time, times_within
from courses.importing.values import tidy, words

_WORDS = {
    "code": "codigo cod cd code id sigla identificador identificacao numero num nro nr no n number",
    "name": "nome nom nm name descricao descr desc ds denominacao titulo title",
    "student": "aluno aluna estudante discente academico student alu educando",
    "registration": "matricula matric matr mat ra rgm registro registration prontuario",
    "professor": "professor professora professores prof docente teacher servidor instrutor "
    "ministrante funcional funcionario",
    "staff": "siape chapa",
    "discipline": "disciplina discipline disc discip componente comp materia atividade ativ uc "
    "subject cadeira",
    "unit": "unidade",
    "curricular": "curricular curriculares curric curr",
    "course": "curso course graduacao",
    "curriculum": "matriz curriculo curriculum grade estrutura versao ppc",
    "period": "periodo period per serie fase etapa modulo nivel termo ciclo",
    "semester": "semestre sem semester",
    "ideal": "ideal sugerido recomendado aconselhado atual corrente previsto referencia current",
    "term": "letivo let term",
    "year": "ano year",
    "group": "turma grupo group cohort classe",
    "shift": "turno shift",
    "email": "email mail correio",
    "situation": "situacao sit status estado condicao vinculo",
    "result": "resultado result outcome aprovacao parecer",
    "load": "carga ch hora hours load chs cht",
    "weekly": "semanal semanais semana weekly week",
    "lessons": "aula lessons",
    "credits": "credito cred cr credits",
    "total": "total tot semestral relogio",
    "theory": "teorica teorico teoria teor",
    "practice": "pratica pratico prat",
    "distance": "ead distancia online",
    "nature": "natureza tipo carater categoria obrigatoriedade classificacao",
    "modality": "modalidade",
    "elective": "optativa eletiva elective",
    "mandatory": "obrigatoria",
    "requisite": "requisito req requisite requires",
    "pre": "pre",
    "co": "co cor",
    "equivalent": "equivalente equivalencia equiv equivalents",
    "seats": "vaga capacidade seats capacity lotacao",
    "offered": "oferta ofertada oferecida",
    "most": "maximo maxima max limite",
    "contract": "contrato contratada contratual contract regime",
    "teaches": "leciona lecionar ministra ministrar ministrada lecionada habilitado habilitada "
    "habilitacao habilitacoes apto apta competencia teach teaches",
    "can": "disponibilidade disponivel disponiveis disp dispon pode posso podera livre available "
    "availability can",
    "cannot": "indisponibilidade indisponivel indisponiveis indisp restricao restricoes "
    "impedimento bloqueio bloqueado ocupado folga unavailable unavailability cannot",
    "not": "nao not",
    "prefers": "prefere preferencia preferido preferida preferred",
    "day": "dia day",
    "time": "horario time",
    "start": "inicio inicial start",
    "end": "fim termino end",
    "stamp": "carimbo timestamp",
    "date": "data dt date",
    "part": "parte part",
    "leaving": "evasao",
    "option": "opcao opcoes option",
    "unused": "cpf rg nascimento nasc mae pai telefone fone celular sexo genero cidade cep "
    "ingresso entrada admissao conclusao saida nota media frequencia freq falta conceito obs "
    "observacao observacoes comentario ementa bibliografia campus polo coligada filial "
    "departamento depto titulacao lattes coordenador devido owed matriculados ocupadas social",
    "": "de da do das dos d a o e em por para of the s seu sua qual completo completa full pessoa "
    "horaria final endereco eletronico address institucional qtd qtde quantidade tx txt "
    "qt vl forma compl hist historico",
}
_IDEAS = {word: idea for idea, spellings in _WORDS.items() for word in spellings.split()}

_ROLES = {
    "code": "code",
    "name": "name",
    "registration": "registration | code registration",
    "student": "registration student | code registration student | code student",
    "student_name": "name student",
    "student_either": "student",
    "professor": "code professor | registration professor | staff | registration staff"
    " | staff professor | code staff",
    "professor_name": "name professor",
    "professor_either": "professor",
    "discipline": "code discipline",
    "discipline_name": "name discipline",
    "discipline_either": "discipline",
    "course": "code course | course",
    "course_name": "name course",
    "curriculum": "curriculum | code curriculum | name curriculum | year curriculum"
    " | curriculum course | curriculum student",
    "period": "period ideal | semester ideal | period curriculum | semester curriculum"
    " | period course | semester course | period discipline | semester discipline"
    " | period student | semester student | period offered | semester offered | period"
    " | code period | period semester | semester | code semester | period term | semester term",
    "term": "term | year period | year semester | code period term | year period term",
    "year": "year | year term",
    "group": "group | code group | name group | group student | group ideal",
    "shift": "shift | code shift | name shift",
    "email": "email | email professor | email student",
    "outcome": "result | situation discipline | result discipline | name result"
    " | name situation discipline | situation result | situation registration discipline",
    "situation": "situation | name situation | situation registration | situation student"
    " | situation ideal | situation course | code situation | situation name registration"
    " | leaving",
    "weekly": "load weekly | lessons weekly | code lessons weekly | load lessons weekly"
    " | load semester lessons | lessons semester | lessons | code lessons",
    "credits": "credits | code credits | total credits | credits lessons | credits discipline",
    "hours": "load total | load | load discipline | load semester | load lessons | total"
    " | load lessons total | load total discipline",
    "theory": "load theory | theory | credits theory | lessons theory",
    "practice": "load practice | practice | credits practice | lessons practice",
    "distance": "load distance | distance",
    "nature": "nature | nature discipline | mandatory elective",
    "modality": "modality",
    "is_elective": "elective",
    "is_mandatory": "mandatory",
    "prerequisites": "pre requisite | code pre requisite | requisite | pre requisite discipline"
    " | name pre requisite",
    "corequisites": "co requisite | code co requisite",
    "equivalents": "equivalent | equivalent discipline",
    "seats": "seats | seats offered | code seats | total seats | most seats | most student"
    " | seats group | code most student",
    "contract": "load contract | load can | load can weekly"
    " | load most | load most weekly | most lessons weekly | most lessons",
    "teaches": "teaches",
    "day": "day | day weekly",
    "time": "time",
    "start": "start | load start | time start",
    "end": "end | load end | time end",
    "stamp": "stamp | stamp date load | date load | date",
    "part": "part",
}
_PATTERNS = {
    frozenset(pattern.split()): (role, rank)
    for role, patterns in _ROLES.items()
    for rank, pattern in enumerate(patterns.split("|"))
}
_LONGEST_WORD = 40


class Header(NamedTuple):
    ideas: frozenset[str]
    role: str | None = None
    rank: int = 0
    """Of two headers with one role, the lower is the more telling."""
    is_sure: bool = True
    """False where it says more than its role, as "Período de estágio" does."""
    times: str = ""
    """The days and times that it names."""

    @property
    def sense(self) -> str | None:
        return sense_of(self.ideas)


def sense_of(ideas: frozenset[str]) -> str | None:
    """Whether times are those when someone "can", "cannot" or "prefers" to teach, if it is said."""
    if "prefers" in ideas:
        return "avoids" if "not" in ideas else "prefers"
    if "cannot" in ideas or {"not", "can"} <= ideas:
        return "cannot"
    return "can" if "can" in ideas else None


def _idea(word: str) -> str | None:
    return _IDEAS.get(word, _IDEAS.get(word.removesuffix("s")) if len(word) > 3 else None)


@lru_cache(maxsize=4096)
def _run_together(word: str) -> tuple[str, ...] | None:
    """The ideas of a word such as "coddisc", if all of it is known words."""
    if (idea := _idea(word)) is not None:
        return (idea,)
    for cut in range(len(word) - 2, 1, -1) if len(word) <= _LONGEST_WORD else ():
        if (first := _idea(word[:cut])) is not None and (rest := _run_together(word[cut:])):
            return (first, *rest)
    return None


def ideas_of(text: object) -> frozenset[str]:
    """A word that is not known is the idea "?"."""
    spaced = words(re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", tidy(text)[:300]))
    spaced = re.sub(r"\bc h\b|\bh a\b", "ch", re.sub(r"\br a\b|registro academico", "ra", spaced))
    spaced = re.sub(r"(?<=[a-z]) ?\d$|\b\d[ao] (?=opcao|disc)", "", spaced)  # one of several alike
    ideas = {idea for word in spaced.split() for idea in _run_together(word) or ("?",)}
    if {"unit", "curricular"} <= ideas:
        ideas = ideas - {"unit"} | {"discipline"}
    return frozenset(ideas - {"", "curricular"})


@lru_cache(maxsize=4096)
def read_header(text: str) -> Header:
    ideas, times = ideas_of(text), times_within(text)
    if (
        "discipline" in ideas
        and ideas & {"teaches", "can", "prefers", "option"}
        and "not" not in ideas
    ):
        return Header(ideas, "teaches")
    if ideas & {"discipline", "option", "requisite"}:
        times = ""
    elif times and is_a_time(text.replace("_", " ")):
        times = text.replace("_", " ")
    is_about_times = bool(sense_of(ideas)) and not ideas & {"seats", "load", "most", "discipline"}
    if times or is_about_times:
        return Header(ideas, "times", times=times)
    if ideas in _PATTERNS:
        return Header(ideas, *_PATTERNS[ideas])
    if ideas & {"unused", "leaving"}:
        return Header(ideas, "unused")
    within = [pattern for pattern in _PATTERNS if pattern <= ideas]
    telling = [pattern for pattern in within if not pattern <= {"code", "name"}] or within
    if not telling:
        return Header(ideas)
    return Header(ideas, *_PATTERNS[max(telling, key=len)], is_sure=False)
