"""Class sizes, rosters, the master grid, professors' hours, and the workbook's index."""

import pytest
from django.urls import reverse

from courses import models
from courses.display.grid_groups import ClassGroup
from courses.display.master_grid import master_grid
from courses.display.short_names import short_name, short_title, tiny_title
from courses.importing.problem_file import import_problem
from courses.models.times_and_breaks import Clock
from solver.model import Lesson
from tests.support.editing import send
from tests.support.nursing import nursing_draft, nursing_problem
from tests.support.shared_students import MONDAY, SATURDAY, TUESDAY, shared_draft


@pytest.fixture
def version():
    return shared_draft()


@pytest.fixture
def client(admin, login):
    return login(admin)


@pytest.fixture
def get(version, client):
    def get(page, *arguments, **asked):
        return client.get(reverse(page, args=[version.pk, *arguments]), asked)

    return get


@pytest.fixture
def uid(version):
    return dict(version.classes.values_list("code", "uid"))


@pytest.fixture
def pick_up(version, get, uid):
    return lambda code, first: get("hints", uid=uid[code], first=first, edition=0).json()


def listed(response):
    return {row.item.code: row.students for row in response.context["table"].data}


def hint_at(answer, target):
    return next(hint for hint in answer["hints"] if hint["target"] == target)


def test_the_list_of_classes_counts_a_record_as_the_students_it_stands_for(get, uid):
    page = get("classes")
    assert listed(page) == {"ONE": 13, "TWO": 12, "JOINT": 2, "NONE": 0}
    assert f"/classes/{uid['ONE']}/" in page.text


@pytest.mark.parametrize(
    ("asked", "codes"),
    [
        ({"size": "empty"}, {"NONE"}),
        ({"size": "few"}, {"JOINT"}),
        ({"size": "full"}, {"ONE"}),
        ({"course": "ADM"}, {"ONE", "TWO", "JOINT"}),
        ({"professor": "Q", "size": "no such size"}, {"TWO", "NONE"}),
        ({"q": "disciplina two"}, {"TWO"}),
    ],
)
def test_the_list_of_classes_is_filtered(get, asked, codes):
    assert set(listed(get("classes", **asked))) == codes


def test_every_column_of_the_classes_and_the_professors_sorts(get):
    for page in ("classes", "teaching-hours"):
        for column in get(page).context["table"].columns:
            assert get(page, sort=f"-{column.name}").status_code == 200
    assert list(listed(get("classes", sort="students"))) == ["NONE", "JOINT", "TWO", "ONE"]


def test_a_roster_counts_everyone_but_names_only_the_coordinators_students(
    version, uid, login, workbook
):
    coordinator = models.User.objects.create_user("coordinator", role="coordinator")
    coordinator.courses.add(models.Course.objects.get(code="DIR"))
    client, url = login(coordinator), reverse("roster", args=[version.pk, uid["JOINT"]])
    page = client.get(url).text
    assert ("LAW" in page, "NEW" in page) == (True, False)
    assert "2 students" in page
    assert "1 student is not of your courses" in page
    _header, *rows = workbook(client.get(url, {"export": 1})).active.values
    assert [row[0] for row in rows] == ["LAW"]


def test_only_a_published_roster_leads_to_its_results(version, get, uid, client, publish):
    published = publish(version)
    results = reverse("class-results", args=[published.pk, uid["ONE"]])
    assert results in client.get(reverse("roster", args=[published.pk, uid["ONE"]])).text
    assert "Enter the results" not in get("roster", uid["ONE"]).text


def test_cards_give_the_size_of_their_class(get):
    assert "13 of 13 seats" in get("grid", by="course", key="ADM").text
    assert "12 students" in get("grid", by="cohort", key="ADM 2º A").text


def test_a_version_with_no_students_shows_no_sizes_and_no_hours(version, get):
    version.grades.all().delete()
    version.hours = 0
    version.save()
    page = get("grid", by="course", key="ADM").text
    assert "0 students" not in page
    assert "student-hours" not in page


def test_a_course_is_a_line_for_each_of_its_cohorts(get):
    def lines(key):
        (board,) = get("grid", by="course", key=key).context["grid"].boards
        return {line.cohort.title: [card.code for card in line.cards] for line in board.lines}

    assert lines("ADM") == {"ADM 1º A": ["ONE", "JOINT"], "ADM 2º A": ["TWO"]}
    assert lines("*") == lines("ADM") | {"DIR 1º A": ["JOINT", "NONE"]}


def boards_of(**cohorts):
    """In a week of three shifts of four slots. Each cohort has pairs at (day, slot of the day)."""
    hours = (8, 9, 10, 11, 14, 15, 16, 17, 19, 20, 21, 22)
    clock = Clock(7, tuple((f"{hour:02}:00", f"{hour:02}:50") for hour in hours), frozenset())
    groups = []
    for name, starts in cohorts.items():
        lessons = [Lesson(clock.week.slot(*start), 2) for start in starts]
        item = models.ScheduledClass(uid=name, lessons=lessons, cohorts=[])
        groups.append(ClassGroup("cohort", name, name, [item]))
    grid = master_grid(clock, groups)
    assert len(grid.cards) == sum(map(len, cohorts.values()))
    return grid.boards


def test_each_shift_in_use_has_a_board_with_only_its_own_cohorts():
    boards = boards_of(night=[(0, 8), (1, 10)], both=[(2, 8), (3, 0)])
    assert [(board.times, [line.cohort.key for line in board.lines]) for board in boards] == [
        ("19:00–22:50", ["night", "both"]),
        ("08:00–11:50", ["both"]),
    ]


def test_an_evening_courses_saturday_morning_stays_on_its_board():
    (board,) = boards_of(night=[(0, 8), (1, 8), (5, 0)])
    assert [day.columns[0].start for day in board.days] == [*["19:00"] * 5, "08:00"]


@pytest.mark.parametrize(
    ("title", "short"),
    [
        ("Cálculo I", "Cálculo I"),
        ("MICROECONOMIA", "Microecon."),
        ("DIREITO PROCESSUAL DO TRABALHO III", "Direito Process. Trabalho III"),
        ("TCC II (parte 2)", "TCC II (parte 2)"),
    ],
)
def test_a_title_is_cut_down_and_keeps_its_numeral(title, short):
    assert short_title(title) == short


def test_a_card_of_one_slot_cuts_every_long_word():
    assert tiny_title("Teoria da Administração II") == "Teor. Adm. II"


@pytest.mark.parametrize(
    ("name", "short"),
    [
        ("Profa. Dra. Maria Aparecida da Silva", ("Maria", "S.")),
        ("PROFESSOR 07", ("Prof.", "07")),
        ("Iara", ("Iara", "")),
        ("", ("", "")),
        ("To be hired (ADMINISTRAÇÃO MERCADOLÓGICA)", ("To be hired", "")),
    ],
)
def test_a_professors_name_is_cut_down(name, short):
    assert short_name(name) == short


def test_picking_up_a_lesson_shows_other_cohorts_classes_that_share_its_students(pick_up, uid):
    answer = pick_up("ONE", MONDAY)
    assert answer["shared"] == {uid["TWO"]: "12 in common"}  # JOINT is its own cohort's
    assert "Disciplina TWO · ADM 2º A" in answer["panel"]


def test_a_hint_names_the_clash_and_shows_the_size_of_the_loss(pick_up):
    hint = hint_at(pick_up("ONE", MONDAY), TUESDAY)
    assert (hint["figure"], hint["tone"]) == ("−24 h", "loss-2")
    assert "Disciplina TWO · ADM 2º A (12 in common)" in hint["effects"][0]


def test_a_move_to_saturday_reads_as_a_loss_of_comfort_and_not_as_no_hours(pick_up):
    hint = hint_at(pick_up("ONE", MONDAY), SATURDAY)
    assert (hint["figure"], hint["comfort_figure"], hint["tone"]) == ("", "−15", "discomfort-2")
    assert "Hours on Saturday or in other disliked slots: +2." in hint["effects"][0]


def test_a_move_that_was_made_says_what_it_did_to_comfort(version, client, uid):
    page = send(client, version, action="move", uid=uid["ONE"], first=MONDAY, target=SATURDAY)
    assert "Hours on Saturday or in other disliked slots: +2." in page.text


def test_the_payroll_counts_a_joint_class_once_and_hours_with_no_set_time(get, workbook):
    book = workbook(get("teaching-hours", export=1))
    _header, *rows = book["Teaching hours"].values
    assert [(row[0], row[2], row[3]) for row in rows] == [
        ("P", 4, 6),
        ("Q", 5, None),
        ("R", 0, None),
    ]
    assert rows[1][4:11] == (0, 4, 0, 0, 0, 0, 1)
    _header, *classes = book["By class"].values
    assert [(row[4], row[6]) for row in classes if row[0] == "P"] == [("JOINT", 2), ("ONE", 2)]


def test_the_payroll_pays_each_of_a_classs_professors(client, workbook):
    draft = nursing_draft(import_problem(nursing_problem(), "2027-2"))
    book = workbook(client.get(reverse("teaching-hours", args=[draft.pk]), {"export": 1}))
    assert [(row[0], row[6]) for row in book["By class"].values if row[4] == "SEM"] == [
        ("P", 4),
        ("Q", 4),
    ]


def test_a_professors_hours_are_held_against_todays_contract_and_availability(version, get):
    version.term.contracts.filter(professor__code="P").update(hours=3, closed_slots=0b11)
    page = get("teaching-hours", state="faults")
    assert [one.teacher.code for one in page.context["table"].data] == ["P"]
    for text in ("4 of 3 h", "1 h over the contract", "4 of 22 h", "2 h outside the availability"):
        assert text in page.text


def test_the_workbook_opens_on_an_index_that_leads_to_every_sheet_and_back(get, workbook):
    first, *others = workbook(get("excel")).worksheets
    links = [cell.hyperlink.location for row in first.rows for cell in row if cell.hyperlink]
    assert sorted(links) == sorted(f"'{sheet.title}'!A1" for sheet in others)
    assert others[-1]["A3"].hyperlink.location == "'Summary'!A1"
