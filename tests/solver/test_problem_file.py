import gzip
import json
import unicodedata
from dataclasses import dataclass, field, replace
from typing import Literal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver import InputError
from solver.files import bound_premises, parse_problem, problem_document
from solver.files import document as reader
from solver.files.declared_keys import read_declared, write_declared
from solver.files.document import Node
from solver.files.known_keys import KEYS
from solver.model import Ids, Professor
from solver.model.file_keys import file_key
from solver.synthetic import generate_college
from tests.support.problems import (
    discipline,
    document,
    parsed,
    professor,
    random_document,
    student,
    table,
)

SAMPLE = document([discipline("Ação", nome="Cálculo")], students=[student(1, ["Ação"])])


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]
)
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_any_usual_encoding_gives_the_same_problem(encoding, pack):
    problem = parse_problem(pack(json.dumps(SAMPLE, ensure_ascii=False).encode(encoding))).problem
    assert problem.disciplines["Ação"].name == "Cálculo"
    assert problem == parsed(SAMPLE)


def test_accents_are_composed_and_a_damaged_byte_never_garbles_them():
    text = json.dumps(SAMPLE, ensure_ascii=False)
    assert parse_problem(unicodedata.normalize("NFD", text).encode()).problem == parsed(SAMPLE)
    with pytest.raises(InputError, match="not text"):
        parse_problem(text.encode().replace(b"ADM", b"AD\xff"))


def test_a_number_and_its_text_are_one_id():
    problem = parsed(document([discipline(5129)], [professor(1, ["5129"])], [student(2, [5129.0])]))
    assert problem.qualified == {"5129": ["1"]}
    assert problem.students["2"].owed == {"5129"}


@given(st.integers(0, 10**6))
def test_a_written_problem_reads_back_the_same(seed):
    problem = parsed(random_document(seed, seats=True))
    assert parsed(problem_document(problem)) == problem


def test_a_generated_college_is_seeded_and_reads_back_the_same():
    college = generate_college(7, seed=3, cohort_size=4)
    assert (
        college
        == generate_college(7, seed=3, cohort_size=4)
        != generate_college(7, seed=4, cohort_size=4)
    )
    assert parsed(problem_document(college)) == college


@pytest.mark.parametrize(
    ("change", "place", "cause"),
    [
        ({"disciplinas": [discipline("A", "quatro")]}, "disciplinas[0](id=A).carga", '"quatro"'),
        ({"disciplinas": [discipline("A", 0)]}, "carga", "from 1"),
        ({"disciplinas": [discipline("A"), discipline("A")]}, "disciplinas[1].id", "already used"),
        ({"disciplinas": [discipline("A", professorFixo="X")]}, "professorFixo", "id X"),
        ({"disciplinas": [discipline("A", horariosFixos=[[9, 0]])]}, "horariosFixos", "0 to 1"),
        ({"disciplinas": [discipline("A", nome="a\0")]}, "nome", "control character"),
        (
            {"professores": [professor("P", "A", disponibilidade=[[1]])]},
            "disponibilidade",
            "4 rows",
        ),
        ({"alunoperfis": [{"id": 1}]}, "alunoperfis[0](id=1).periodo", "required"),
        ({"alunoperfis": None}, "alunoperfis", "required"),
        ({"semana": {"dias": 8}}, "semana.dias", "1 to 7"),
        ({"semana": {"dias": 6, "horarios": 22}}, "semana.horarios", "1 to 21"),
        ({"semana": {"descanso": 11}}, "semana.relogio", "each of the day's 4 slots"),
        ({"semana": {"relogio": [["19h", "20h"]]}}, "semana.relogio", "Two times"),
        ({"semana": {"relogio": [["20:00", "19:00"]]}}, "semana.relogio", "must end after"),
        ({"disciplinas": [discipline("A", 4, aulas=[3])]}, "aulas", "add up to 3 slots"),
        ({"disciplinas": [discipline("A", cargaSemHorario=3)]}, "cargaSemHorario", "which is 2"),
        ({"disciplinas": [discipline("A", parteDe="X")]}, "parteDe", "id X"),
        ({"disciplinas": [discipline("A", parteDe="A")]}, "parteDe", "itself a part"),
        ({"disciplinas": [discipline("A", prerequisitos=[[]])]}, "prerequisitos", "be empty"),
        ({"disciplinas": [discipline("A", professoresFixos=["X"])]}, "professoresFixos", "id X"),
        ({"salas": [{"id": "1"}, {"id": "1"}]}, "salas[1].id", "already used"),
    ],
)
def test_bad_input_names_the_place_and_the_cause(change, place, cause):
    with pytest.raises(InputError) as error:
        parsed(SAMPLE | change)
    assert place in str(error.value)
    assert cause in str(error.value)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "line 1"),
        (b"[]", "An object"),
        (b"[" * 100_000, "nests"),
        (gzip.compress(b"{}" * 99)[:-9], "damaged"),
        (b"\x81\x8d", "not text"),
    ],
    ids=range(5),
)
def test_a_file_that_is_not_a_problem_is_refused(content, cause):
    with pytest.raises(InputError, match=cause):
        parse_problem(content)


def test_a_file_that_unpacks_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(reader, "MAX_BYTES", 2**20)
    with pytest.raises(InputError, match="larger than 1 MB"):
        parse_problem(gzip.compress(b" " * 2**21))


def test_untidy_data_loads_with_one_warning_of_each_kind():
    students = [student(n, [f"ghost{n}"], period=9) for n in range(5)]
    data = document([discipline("A")], [professor("UNDEFINED", ["A", "x", "y"])], students)
    problem, warnings = parse_problem(json.dumps(data).encode())
    assert [warning.values["count"] for warning in warnings] == [5, 2, 5, 5, 1]
    assert problem.professors["UNDEFINED"].placeholder


def test_unknown_keys_are_named_in_one_warning():
    guest = {"curso": "D", "periodo": 1, "turma": "A", "x": 1}
    data = document(
        [discipline(key, turmasConjuntas=[guest]) for key in "AB"],
        [professor(key, key, disponibilidades=table(0)) for key in "AB"],
        fonte="?",
    )
    (warning,) = parse_problem(json.dumps(data).encode()).warnings
    assert str(warning) == (
        "Unknown keys, which were ignored: 3 (disciplinas.turmasConjuntas.x, "
        "professores.disponibilidades [disponibilidade?], fonte)."
    )


def test_the_known_keys_are_those_that_the_reader_asks_for(monkeypatch):
    asked, has = set(), Node.has
    monkeypatch.setattr(Node, "has", lambda node, key: asked.add(key) or has(node, key))
    parsed(document([discipline("A")], students=[student("S", "A")], salas=[{"id": "1"}]))
    assert asked == {*KEYS, *(key for inner in KEYS.values() for key in inner)}


@dataclass(frozen=True)
class EveryType:
    number: int | None = field(default=None, metadata=file_key("numero", most=9))
    flag: bool = field(default=True, metadata=file_key("marca"))
    text: str | None = field(default=None, metadata=file_key("texto"))
    choice: Literal["par", "impar"] | None = field(default=None, metadata=file_key("escolha"))
    ids: Ids = field(default=frozenset(), metadata=file_key("ids"))
    lengths: tuple[int, ...] = field(default=(), metadata=file_key("lista", least=1, most=4))
    period: int = field(default=0, metadata=file_key("periodo", is_period=True))


def read_every_type(values):
    return EveryType(**read_declared(EveryType, Node(values, "x")))


def test_a_declared_field_of_any_type_is_read_and_written_back():
    values = {"numero": 0, "marca": False, "texto": "lab", "escolha": "par", "ids": ["1", "B"]}
    values |= {"lista": [2, 1], "periodo": 3}
    record = read_every_type(values | {"ids": ["B", 1], "periodo": "3-ADM"})
    assert record == EveryType(0, False, "lab", "par", frozenset("1B"), (2, 1), 3)
    assert write_declared(record) == values


def test_a_declared_field_that_is_absent_has_its_default_and_is_not_written():
    assert read_every_type({"numero": None, "texto": ""}) == EveryType()
    assert write_declared(EveryType()) == {}


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"numero": 10}, "x.numero: A whole number from 0 to 9"),
        ({"marca": "talvez"}, "x.marca: true, false"),
        ({"escolha": "todas"}, 'x.escolha: One of par, impar is expected, not "todas"'),
        ({"lista": [2, 0]}, "x.lista: A whole number from 1 to 4"),
    ],
)
def test_a_bad_value_in_a_declared_field_names_the_place_and_the_cause(values, message):
    with pytest.raises(InputError, match=message):
        read_every_type(values)


def test_premises_follow_only_the_declared_fields_that_bear_on_hours(monkeypatch):
    @dataclass(frozen=True, kw_only=True)
    class Titled(Professor):
        title: str | None = field(default=None, metadata=file_key("titulo", bears_on_hours=False))

    def premises_with(**values):
        problem = parsed(SAMPLE)
        staff = {key: Titled(**vars(p) | values) for key, p in problem.professors.items()}
        return bound_premises.premises_of(replace(problem, professors=staff))

    monkeypatch.setitem(bound_premises._RECORD_TYPES, "professores", (Titled,))
    assert premises_with(title="Dra.") == premises_with() != premises_with(contract=8)


@pytest.mark.parametrize("most", [None, 0, 2, 24])
def test_a_daily_maximum_is_kept_even_if_it_allows_nothing_or_everything(most):
    problem = parsed(document([discipline("A")], [professor("P", "A", maxPorDia=most)]))
    assert problem.professors["P"].max_per_day == most
    assert parsed(problem_document(problem)) == problem
