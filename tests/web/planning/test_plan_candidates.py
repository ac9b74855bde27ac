import pytest

from courses import models
from courses.accounts.permissions import Access
from courses.planning.candidates.demand import students_needing
from courses.planning.candidates.survey import survey_of
from courses.planning.options import ClassSizes, Mark, PlanOptions
from courses.planning.starting import start_plan
from courses.planning.validation import OptionsError
from tests.support.planning import SIZES, candidates, college, coordinator_of, nursing, pupils
from tests.support.problems import table

MONDAY, TUESDAY = table(0, 1, 2, 3), table(4, 5, 6, 7)


def demand(term):
    courses = set(models.Course.objects.values_list("pk", flat=True))
    return {row.code: row for row in survey_of(term, courses, SIZES).demand}


def test_demand_counts_who_has_a_discipline_due_or_overdue_and_not_who_is_ahead():
    first_year = pupils("fresh", ["CALC", "ADM2"], 2, period=1)
    rows = demand(college({"ADM2": {"capacidade": 5}}, also=[first_year]))
    figures = {code: (row.due, row.overdue, row.seats, row.unseated) for code, row in rows.items()}
    assert figures["CALC"] == (2, 4, 0, 6)
    assert figures["ADM2"] == (6, 0, 5, 1)


def test_demand_leaves_out_who_lacks_a_prerequisite():
    assert "CALC" not in demand(college({"CALC": {"prerequisitos": ["ETICA"]}}))


def test_demand_leads_to_its_students():
    term = college()
    late = models.Student.objects.get(code="late")
    assert students_needing(term, models.Discipline.objects.get(code="CALC")) == {late.pk: True}


def test_a_special_class_is_proposed_for_an_overdue_discipline():
    (special,) = candidates(college(), "special")
    assert (special.discipline, special.cohorts, special.students, special.needs_professor) == (
        "CALC",
        ("ADM 1º ESP",),
        4,
        True,
    )


def test_no_special_class_is_proposed_for_fewer_than_the_smallest_class():
    assert candidates(college(), "special", ClassSizes(smallest=5)) == []


def test_each_shift_gets_its_own_special_class():
    other = pupils("other", ["CALC"], 3, period=4, disponibilidade=TUESDAY)
    term = college({"late": {"disponibilidade": MONDAY}}, also=[other])
    found = {one.adds[0].open_slots: one.students for one in candidates(term, "special")}
    assert found == {0x0F: 4, 0xF0: 3}


def test_a_special_class_says_when_a_discipline_of_its_name_is_offered():
    (special,) = candidates(college({"CALC": {"nome": "Disciplina ADM2"}}), "special")
    assert special.has_namesake


@pytest.mark.parametrize(("seats", "unseated"), [(4, [2]), (6, [])])
def test_another_section_is_proposed_only_if_seats_are_lacking(seats, unseated):
    term = college({"ADM2": {"capacidade": seats}})
    assert [one.students for one in candidates(term, "section")] == unseated


def test_small_equivalent_classes_are_proposed_for_merging():
    (merge,) = candidates(college(), "merge")
    assert (merge.cohorts, merge.students, merge.teaching_hours) == (
        ("ADM 2º A", "DIR 2º A"),
        10,
        -2,
    )


@pytest.mark.parametrize(
    "changes",
    [
        {"PORT-A": {"equivalentes": []}},
        {"PORT-D": {"carga": 4}},
        {"PORT-A": {"disponibilidade": MONDAY}, "PORT-D": {"disponibilidade": TUESDAY}},
        {"PORT-A": {"capacidade": 9}, "PORT-D": {"capacidade": 9}},
        {"lawyer": {"peso": 7}},
        {"lawyer": {"fixas": ["PORT-D"]}},
        {"PORT-A": {"horariosFixos": [[0, 0], [0, 1]]}, "PORT-D": {"professorFixo": "PPORT-D"}},
    ],
    ids=["unrelated", "loads", "shifts", "seats", "too large", "a lock", "pins"],
)
def test_classes_that_cannot_be_one_are_not_proposed_for_merging(changes):
    assert candidates(college(changes), "merge") == []


def test_a_joint_class_teaches_the_discipline_that_all_its_students_are_ready_for():
    passed = {"cursadas": ["INTRO"]}
    term = college({"PORT-A": {"prerequisitos": ["INTRO"]}, "regular": passed, "late": passed})
    assert [one.discipline for one in candidates(term, "merge")] == ["PORT-D"]


def test_a_coordinator_is_offered_nothing_that_touches_another_course():
    term, own = college(), coordinator_of("DIR").course_ids
    assert survey_of(term, own, SIZES).candidates == []


@pytest.mark.parametrize(("period", "withdraws"), [("3-ADM", 0), ("1-ADM", 1)])
def test_a_closing_says_how_many_have_the_discipline_due(period, withdraws):
    (closing,) = candidates(college({"loner": {"periodo": period}}), "close")
    assert (closing.discipline, closing.withdraws) == ("ETICA", withdraws)


NO_LAWYERS = {"lawyer": {"periodo": "2-ADM", "restantes": ["ADM2"]}}


def touched(term, **scope):
    """The disciplines of the classes that could be merged or closed."""
    found = [one for kind in ("merge", "close", "open") for one in candidates(term, kind, **scope)]
    return {one.discipline for one in found}


@pytest.mark.parametrize(
    "changes",
    [NO_LAWYERS, {"lawyer": {"restantes": []}}, NO_LAWYERS | {"DIR2": {"opcional": True}}],
    ids=["no students", "students with nothing to take", "an optional class"],
)
def test_a_course_that_records_no_students_keeps_its_classes(changes):
    term = college(changes)
    courses = set(models.Course.objects.values_list("pk", flat=True))
    assert (touched(term), survey_of(term, courses, SIZES).uncounted) == ({"ETICA"}, 2)


def test_a_joint_class_is_of_unknown_size_if_one_of_its_cohorts_records_no_students():
    guest = {"turmasConjuntas": [{"curso": "DIR", "periodo": "2-DIR", "turma": "A"}]}
    assert touched(college(NO_LAWYERS | {"ETICA": guest})) == set()


@pytest.mark.parametrize(
    ("changes", "is_uncounted"),
    [
        ({"exempt": {"periodo": "3-ADM"}}, True),
        ({"exempt": {"turma": "B"}}, False),
        ({"exempt": {"periodo": "3-ADM"}, "ETICA": {"turma": "ESP2"}}, False),
        (
            {"exempt": {"turma": "B"}, "DIR2": {"periodo": "1-ADM", "curso": "ADM", "turma": "B"}},
            True,
        ),
    ],
    ids=["nobody", "under another group", "made by a plan", "a group with its own classes"],
)
def test_a_closing_says_when_its_cohort_records_no_students(changes, is_uncounted):
    (closing,) = (one for one in candidates(college(changes), "close") if one.discipline == "ETICA")
    assert closing.is_uncounted == is_uncounted


def test_each_elective_that_meets_beside_others_is_proposed_for_closing():
    found = [(one.discipline, one.students, one.withdraws) for one in nursing_closings()]
    assert found == [("OP1", 3, 0), ("OP2", 3, 0), ("OP3", 3, 0)]


def nursing_closings(*args, **changes):
    return candidates(nursing(*args, **changes), "close", ClassSizes())


def test_an_elective_is_due_if_the_others_could_not_seat_its_students():
    assert [one.withdraws for one in nursing_closings({"capacidade": 3})] == [8, 8, 8]


def test_an_elective_is_due_if_the_quota_needs_them_all():
    quota = {"optativas": [{"disciplinas": ["OP1", "OP2", "OP3"], "quantas": 3}], "peso": 2}
    assert [one.withdraws for one in nursing_closings(fifth=quota)] == [2, 2, 2]


def test_all_the_electives_cannot_be_marked_to_close_unless_that_is_allowed(admin):
    term = nursing(fifth={"peso": 3})
    marks = {one.key: Mark.MUST for one in candidates(term, "close")}
    assert (len(marks), refusal(term, admin, marks=marks).field) == (3, "marks")


OFFERED = {"ofertada": True, "periodo": "5-ENF"}


@pytest.mark.parametrize(("locks", "closings"), [([], [("ANA", 2), ("LAB", 2)]), (["LAB"], [])])
def test_a_small_discipline_and_its_part_are_proposed_unless_one_is_locked(locks, closings):
    few = {"late": {"peso": 1, "fixas": locks}, "later": {"peso": 1}, "fifth": {"peso": 30}}
    found = nursing_closings(ANA=OFFERED, LAB=OFFERED, **few)
    assert [(one.discipline, one.withdraws) for one in found] == closings


@pytest.mark.parametrize(
    ("part", "title"),
    [("Prática", "ANATOMIA: Prática"), ("Anatomia prática", "Anatomia prática")],
)
def test_a_part_is_titled_as_in_a_timetable_whatever_the_case_of_its_wholes_name(part, title):
    names = {"ANA": OFFERED | {"nome": "ANATOMIA"}, "LAB": OFFERED | {"nome": part}}
    few = {"late": {"peso": 1}, "later": {"peso": 1}, "fifth": {"peso": 30}}
    assert {one.name for one in nursing_closings(**names, **few)} == {"ANATOMIA", title}
    assert models.ScheduledClass(name=part, whole_name="ANATOMIA").title == title


@pytest.mark.parametrize(("late", "subgroups"), [(8, ["G1", "G2"]), (9, ["G1", "G2", "G3"])])
def test_a_special_class_has_practices_for_all_its_students(late, subgroups):
    (special,) = candidates(nursing(late={"peso": late}), "special")
    _theory, *practices = special.adds
    assert [(one.subgroup, one.room_type) for one in practices] == [(n, "lab") for n in subgroups]
    assert special.teaching_hours == 2 + 2 * len(subgroups)
    assert special.undivided == (9 if late == 9 else 0)


def test_a_special_classs_practices_are_no_larger_than_the_regular_ones():
    regular = {"ofertada": True, "capacidade": 4}
    (special,) = candidates(nursing(ANA={"ofertada": True}, LAB=regular), "special")
    assert [one.capacity for one in special.adds] == [None, 4, 4, 4, 4]


def refusal(term, admin, **options):
    with pytest.raises(OptionsError) as raised:
        start_plan(term, Access(admin), PlanOptions(sizes=SIZES, **options))
    return raised.value


def test_a_budget_under_what_must_open_is_refused_with_the_least_that_will_do(admin):
    fault = refusal(college(), admin, budget=5)
    assert (fault.field, " 6 " in str(fault)) == ("budget", True)


def test_a_class_that_students_have_due_cannot_be_marked_to_close_unless_that_is_allowed(admin):
    term = college({"loner": {"periodo": "1-ADM"}})
    (closing,) = candidates(term, "close")
    assert "ETICA" in str(refusal(term, admin, marks={closing.key: Mark.MUST}))


def test_two_marks_on_one_class_are_refused(admin):
    term = college({"lawyer": {"peso": 1}})
    (merge,) = candidates(term, "merge")
    (closing,) = (one for one in candidates(term, "close") if one.discipline == "PORT-D")
    marks = dict.fromkeys([merge.key, closing.key], Mark.MUST)
    assert refusal(term, admin, marks=marks, may_withdraw=True).field == "marks"


def test_a_section_takes_only_a_qualified_professor(admin):
    term = college({"ADM2": {"capacidade": 4}})
    (section,) = candidates(term, "section")
    named = {section.key: models.Professor.objects.get(code="PDIR2").pk}
    assert refusal(term, admin, professors=named).field == "professors"
