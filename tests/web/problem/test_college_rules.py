"""The rules of real colleges, from the forms, the workbook, the API and a file to the solver."""

import json
from dataclasses import replace

import pytest
from django.urls import reverse
from django.utils import translation

from courses import models
from courses.accounts import personal_data
from courses.accounts.permissions import Access
from courses.api.tokens import issue_token
from courses.curriculum import prerequisite_diagram
from courses.curriculum.offerings_from_curricula import due_offerings
from courses.curriculum.owed_and_passed import histories
from courses.curriculum.recording_results import record_outcomes
from courses.exporting.data_workbook import data_workbook
from courses.exporting.problem_file import problem_file
from courses.importing.problem_file import import_problem
from courses.problem.finding_links import pack_finding
from courses.problem.term_data import term_data
from courses.records import deleting
from courses.records.rooms import room_named
from courses.rollover.intakes import Intake
from courses.rollover.next_term import Answers, roll_over
from courses.versions import storing
from solver.diagnosis import Finding, Subject, SubjectKind
from solver.files import parse_problem
from solver.model import Electives
from solver.text import Message
from tests.support.database import start_over
from tests.support.problems import discipline, document, parsed, professor, student, table

TIMES = [["07:30", "08:20"], ["08:20", "09:10"], ["09:10", "10:00"], ["21:50", "22:40"]]
PRACTICE = {"tipoSala": "lab", "capacidade": 20}
NURSING = document(
    [
        discipline("ANA", 3, aulas=[1, 2], docentes=2, professoresFixos=["P2"]),
        discipline("LAB", parteDe="ANA", subturma="A", **PRACTICE),
        discipline("LAB-B", disciplina="LAB", subturma="B", **PRACTICE),
        discipline("WEB", cargaSemHorario=2, substitui=["OLD"]),
        discipline("OLD", ofertada=False),
        discipline("END", period=2, prerequisitos=[["ANA", "WEB"]], horasMinimas=2, sala="Quadra"),
        *(discipline(key, ofertada=False) for key in ("E1", "E2", "E3")),
    ],
    [professor(key, ["ANA", "LAB", "WEB", "END"]) for key in ("P1", "P2")],
    [
        student("S", ["ANA", "WEB"]),
        student(
            "T",
            ["E2", "E3"],
            cursadas=["E1"],
            optativas=[{"disciplinas": ["E1", "E2", "E3"], "quantas": 0}],
        ),
    ],
    semana={"dias": 2, "horarios": 4, "turnos": [3], "relogio": TIMES, "descanso": 11},
    salas=[
        {"id": "L1", "tipo": "lab", "capacidade": 15, "disponibilidade": table(0, 1, 4, 5)},
        {"id": "L2", "tipo": "lab"},
    ],
)


@pytest.fixture
def nursing():
    return import_problem(parsed(NURSING), "2027-1")


@pytest.fixture
def save(nursing, admin, login, submit):
    """Save a record's form with some changes, and give its errors."""
    client = login(admin)

    def save(record, **fields):
        page = reverse(f"{record._meta.model_name}-edit", args=[record.pk])
        answer = submit(client, page, **fields)
        return {} if answer.status_code == 302 else answer.context["form"].errors

    save.client = client
    return save


def named(code):
    return models.Discipline.objects.get(code=code)


def pks(*codes):
    return [named(code).pk for code in codes]


def offering(key):
    return models.Offering.objects.get(file_id=key)


def loaded(term):
    return term_data(term).problem


# Files


def test_a_problem_file_comes_back_as_it_was(nursing):
    assert nursing.clock.times == tuple(map(tuple, TIMES))
    assert parse_problem(problem_file(nursing)).problem == parsed(NURSING)


def test_terms_of_two_files_do_not_choose_each_others_rooms(nursing):
    rooms = [{"id": "L9", "tipo": "lab"}]
    other = import_problem(
        parsed(document([discipline("X", tipoSala="lab")], salas=rooms)), "other"
    )
    assert (list(loaded(nursing).rooms), list(loaded(other).rooms)) == (["L1", "L2"], ["L9"])


@pytest.mark.parametrize("language", ["pt-br", "en"])
def test_the_workbook_changes_nothing_and_rebuilds_every_rule(language, nursing, admin, upload):
    models.Offering.objects.filter(file_id="LAB-B").update(room_type="", lessons=[1, 1])
    models.Offering.objects.filter(file_id="ANA").update(lessons=[])
    group = models.Curriculum.objects.get().elective_groups.create(name="Livres", required=1)
    group.disciplines.set(pks("WEB", "END"))
    with translation.override(language):
        content = data_workbook(nursing, Access(admin))
    before = loaded(nursing)
    report = upload(nursing, content)
    assert (report["faults"], [t for t in report["tables"] if t["added"] or t["changed"]]) == (
        [],
        [],
    )
    fresh = start_over()
    assert upload(fresh, content)["faults"] == []
    after = loaded(fresh)
    for name in ("week", "disciplines", "rooms"):
        assert getattr(after, name) == getattr(before, name)
    assert after.students["T"].electives == before.students["T"].electives
    assert [replace(o, id="", cohorts=()) for o in after.offerings.values()] == [
        replace(o, id="", cohorts=()) for o in before.offerings.values()
    ]
    assert fresh.cohorts.first().curriculum.elective_groups.get().disciplines.count() == 2


@pytest.mark.parametrize(
    ("name", "rows", "cause"),
    [
        ("disciplines", "Código;Formato das aulas|ANA;2+2", "add up to 4"),
        ("disciplines", "Código;Formato das aulas|ANA;três", "such as 3, 2+1"),
        ("disciplines", "Código;Carga sem horário|WEB;3", "more than the weekly load"),
        ("disciplines", "Código;Parte de|OLD;LAB", "itself a part"),
        ("disciplines", "Código;Pré-requisitos|ANA;END|WEB;END", "cycle"),
        ("owed", "RA;Disciplina|S;LAB", "Name only the whole"),
        (
            "offerings",
            "Curso;Período;Disciplina;Professor fixo;Número de professores|ADM;1;ANA;P1;1",
            "2 professors are pinned",
        ),
        (
            "electives",
            "Curso;Matriz;Grupo;Quantas;Disciplinas|ADM;2027-1;G;3;ANA, WEB",
            "from 1 to 2",
        ),
        ("times", "Início;Fim;Dias|08:00;08:50;sáb", "has no Sat"),
    ],
)
def test_a_row_that_cannot_be_is_refused_with_its_cause(name, rows, cause, nursing, upload):
    with translation.override("en"):
        report = upload(nursing, rows.replace("|", "\n").encode(), sheets={"0": {"table": name}})
    assert cause in report["faults"][0][3]


def test_typing_subgroups_into_a_row_splits_its_offering(nursing, tables):
    tables(nursing, offerings="Curso;Período;Disciplina;Subturma|ADM;1;WEB;a|ADM;1;WEB;B")
    assert [row.subgroup for row in named("WEB").offerings.all()] == ["A", "B"]


def test_a_row_that_knows_no_subgroups_changes_them_all(nursing, tables):
    tables(nursing, offerings="Curso;Período;Disciplina;Vagas|ADM;1;LAB;12")
    assert [row.capacity for row in named("LAB").offerings.all()] == [12, 12]


def test_a_hand_made_timetable_may_have_teams_subgroups_rooms_and_no_slot(nursing, tables):
    rows = [
        "Turma;Disciplina;Subturma;Dia;Horário;Professor;Sala",
        "ADM 1 A;ANA;;ter;07:30-09:10;P1;",
        "ADM 1 A;ANA;;seg;09:10;P2;",
        "ADM 1 A;LAB;A;seg;07:30-09:10;P1;l2",
        "ADM 1 A;LAB;B;seg;07:30-09:10;P2;",
        "ADM 1 A;WEB;;;;P1;",
    ]
    version = models.Version.objects.get(pk=tables(nursing, lessons="|".join(rows))["version"])
    timetable = storing.timetable_of(version, term_data(nursing))
    assert timetable["ANA"].professors == ("P1", "P2")
    assert (timetable["LAB"].room, timetable["LAB-B"].room) == ("L2", "L1")
    assert tuple(timetable["WEB"]) == ("P1", 0)


def test_the_api_states_lists_as_lists(nursing, admin, client):
    def post(path, *items):
        headers = {"Authorization": f"Bearer {issue_token(admin, path)}"}
        url = f"/api/v1/terms/{nursing.pk}/{path}"
        assert (
            client.post(url, json.dumps(items), "application/json", headers=headers).status_code
            == 200
        )

    post(
        "disciplines",
        {"code": "END", "lessons": [1, 1], "alternative_prerequisites": [["E1", "E2"]]},
    )
    key = {"course": "ADM", "period": 1, "group": "A"}
    post("offerings", key | {"discipline": "ANA", "lessons": [], "pinned_team": ["P1", "P2"]})
    post("week", *({"start": start, "end": end, "days": "Mon"} for start, end in TIMES))
    problem = loaded(nursing)
    assert problem.disciplines["END"].alternative_prerequisites == {frozenset({"E1", "E2"})}
    assert (problem.offerings["END"].lessons, problem.offerings["ANA"].lessons) == ((1, 1), ())
    assert problem.offerings["ANA"].pinned_professors == {"P1", "P2"}
    assert problem.offerings["ANA"].open_slots == problem.week.day_mask(0)


# Disciplines and offerings


def test_what_is_usual_for_a_discipline_passes_to_offerings_that_say_nothing(nursing, save):
    assert save(offering("LAB-B"), lessons="pairs", room_type="-") == {}
    assert save(named("LAB"), lessons="1+1", room_type="LAB") == {}
    first, second = (loaded(nursing).offerings[key] for key in ("LAB", "LAB-B"))
    assert (first.lessons, first.room_type) == ((1, 1), "lab")
    assert (second.lessons, second.room_type) == ((), None)


def test_a_load_that_the_usual_lessons_do_not_fill_is_refused(save):
    assert "add up to 3" in save(named("ANA"), load=4)["lessons"][0]


def test_lessons_that_a_new_load_leaves_behind_are_set_aside_in_plain_sight(nursing, save):
    assert save(offering("END"), lessons="1+1") == save(named("END"), load=3) == {}
    assert loaded(nursing).offerings["END"].lessons == ()
    assert "no longer add up to its 3 slots" in save.client.get(reverse("home")).text


def test_only_a_fold_that_holds_something_is_open(save):
    def folds(code):
        page = save.client.get(reverse("discipline-edit", args=pks(code)))
        return page.text.count('class="fold" open')

    assert [folds(code) for code in ("E1", "ANA", "WEB")] == [0, 1, 2]


def test_a_circle_of_prerequisites_is_refused_only_when_it_has_no_way_out(save):
    assert save(named("ANA"), prerequisites=pks("END")) == {}
    assert "cycle" in save(named("WEB"), prerequisites=pks("END"))["prerequisites"][0]


def test_a_choice_with_one_option_left_becomes_a_plain_prerequisite(nursing, save):
    assert save(named("END"), one_of_1=pks("E2", "E3")) == {}
    deleting.delete_records([named("E3")])
    end = loaded(nursing).disciplines["END"]
    assert (end.prerequisites, end.alternative_prerequisites) == ({"E2"}, set())


def test_the_picture_dashes_the_prerequisites_of_which_one_will_do(nursing):
    drawn = prerequisite_diagram.draw(models.Curriculum.objects.get())
    assert [arrow.is_alternative for arrow in drawn.arrows] == [True, True]
    assert [box.load for box in drawn.boxes] == ["3+2", "2", "2"]


def test_a_third_equivalent_is_asked_about_and_may_go_one_way(nursing, save):
    assert save(named("E1"), equivalents=pks("E2")) == {}
    assert "(E2), Disciplina E3" in save(named("E1"), equivalents=pks("E2", "E3"))["equivalents"][0]
    assert save(named("E1"), equivalents=pks("E2", "E3"), merge="new") == {}
    first = loaded(nursing).disciplines["E1"]
    assert (first.equivalents, first.replaces) == ({"E2"}, {"E3"})


def test_a_curriculum_cannot_name_a_part(save):
    errors = save(models.Curriculum.objects.get(), period_3=pks("LAB"))
    assert "Name only the whole" in errors["period_3"][0]


def test_a_new_cohort_gets_the_parts_with_their_subgroups(nursing):
    cohort = nursing.cohorts.create(course=named("ANA").course, period=1, group="B")
    due = [
        (row.discipline.code, row.subgroup, row.capacity)
        for row in due_offerings(nursing, [cohort])
    ]
    assert due == [("ANA", "", None), ("LAB", "A", 20), ("LAB", "B", 20), ("WEB", "", None)]


def test_the_next_term_keeps_the_rules_and_drops_the_pins(nursing):
    entrants = Answers({named("ANA").course_id: Intake(10)})
    roll_over(nursing, following := models.Term(name="next"), entrants, preview=False)
    before, after = loaded(nursing), loaded(following)
    assert (after.week, after.rooms) == (before.week, before.rooms)
    assert after.offerings["LAB-B"] == before.offerings["LAB-B"]
    assert (after.offerings["ANA"].professor_count, after.offerings["ANA"].pinned_team) == (
        2,
        set(),
    )


# Electives


@pytest.fixture
def two_of_three(nursing, save, admin):
    """The student S follows a curriculum with such a group. It gives a way to record outcomes."""
    curriculum = models.Curriculum.objects.get()
    assert save(curriculum, group_1_required=2, group_1_disciplines=pks("E1", "E2", "E3")) == {}
    one = models.Student.objects.get(code="S")
    assert save(one, curriculum=curriculum.pk) == {}

    def record(outcome, *codes):
        record_outcomes(one, list(map(named, codes)), outcome, outcome, admin)
        return loaded(nursing).students["S"]

    return record


def test_the_quota_left_follows_the_history_and_its_equivalences(two_of_three):
    named("OLD").equivalents.add(named("E1"))
    assert two_of_three("passed", "OLD").electives == (Electives(frozenset({"E1", "E2", "E3"}), 1),)


def test_a_used_up_quota_spares_the_rest_even_if_failed(nursing, two_of_three):
    two_of_three("failed", "E3")
    solvers = two_of_three("passed", "E1", "E2")
    assert "E3" not in solvers.owed | solvers.taken
    pk = models.Student.objects.get(code="S").pk
    assert named("E3").pk not in histories(nursing.pk, pk=pk)[pk].owed


def test_earlier_periods_presume_no_more_electives_than_the_quota(nursing, two_of_three):
    nursing.enrolments.update(cohort=nursing.cohorts.get(period=2))
    models.Term.objects.update(earlier_periods_passed=True)
    solvers = two_of_three("failed", "E3")
    assert (solvers.taken - solvers.owed) & {"E1", "E2", "E3"} == {"E1"}
    assert solvers.electives[0].most == 1


def test_a_students_own_groups_are_personal_data(nursing):
    one = models.Student.objects.get(code="T")
    assert personal_data.personal_data(one)["electives"] == [
        {"required": 1, "disciplines": ["E1", "E2", "E3"]}
    ]
    personal_data.erase(one)
    assert not models.ElectiveGroup.objects.exists()


# Rooms


def test_a_home_room_binds_the_cohorts_classes_once_it_has_a_size(nursing, save):
    assert save(nursing.cohorts.get(period=1), room="Sala 1") == {}
    assert loaded(nursing).offerings["ANA"].room is None
    assert save(room_named("sala 1"), capacity=30, availability="cfffffff") == {}
    problem = loaded(nursing)
    assert [problem.named_room(key) for key in ("ANA", "LAB", "WEB")] == ["Sala 1", None, None]
    assert (problem.most_seats("ANA"), problem.rooms["Sala 1"].open_slots) == (30, 0b11111110)


def test_a_finding_about_a_room_leads_to_its_form(nursing):
    finding = Finding(Message("x"), subjects=(Subject(SubjectKind.ROOM, "L2"),))
    (link,) = pack_finding(term_data(nursing), finding)["links"]
    assert link == {"label": "L2", "url": reverse("room-edit", args=[room_named("L2").pk])}


def test_comfort_asks_only_for_the_weights_that_can_matter(nursing, save):
    def asked():
        return save.client.get(reverse("comfort")).context["form"].fields.keys()

    assert asked() >= {"long_waits", "room_changes", "oversized_rooms"}
    import_problem(parsed(document([discipline("X")])), "plain")
    assert not asked() & {"long_waits", "room_changes", "oversized_rooms"}
