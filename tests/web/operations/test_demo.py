"""The demo college, as its first visitor finds it."""

from dataclasses import replace

import pytest

from courses import models
from courses.db.revisions_and_locks import data_changed
from courses.enrolment.term_results import Results
from courses.operations.demo import load_demo_college
from courses.problem.term_data import term_data
from courses.rollover.intakes import courses_today
from courses.rollover.next_term import Answers, roll_over
from solver.diagnosis import check_readiness
from solver.grades.grader import Grader
from solver.rules import broken_locks
from solver.rules.grade_rules import seats_taken
from solver.synthetic import generate_demo
from tests.support.problems import quick

pytestmark = pytest.mark.django_db


@pytest.fixture
def demo():
    return load_demo_college(size=1, cohort_size=8, with_nursing=True)


def test_the_full_demo_has_nothing_to_warn_of_and_no_scarce_seat():
    college = generate_demo()
    assert check_readiness(college) == []
    assert not Grader(college).scarce


def test_the_stored_demo_has_the_generated_offerings_at_the_same_open_times(demo):
    def without_home_rooms(college):
        return {key: replace(one, room=None) for key, one in college.offerings.items()}

    stored, generated = term_data(demo).problem, generate_demo(1, 8)
    assert without_home_rooms(stored) == without_home_rooms(generated)


def test_the_nursing_course_says_its_electives_and_its_old_disciplines_in_curricula(demo):
    earlier, present = models.Curriculum.objects.filter(course__code="ENF")
    assert demo.cohorts.get(course__code="ENF", period=8).curriculum == earlier
    assert earlier.periods.filter(disciplines__name="Semiotécnica").exists()
    assert not present.periods.filter(disciplines__name="Semiotécnica").exists()
    assert [group.curriculum for group in models.ElectiveGroup.objects.all()] == [earlier, present]


def test_every_half_and_every_elective_of_the_demo_gets_its_students(demo):
    college = term_data(demo).problem
    grades = quick(college, steps=5000).grades
    assert broken_locks(college, grades) == []
    assert seats_taken(college, grades).keys() == college.offerings.keys()


def test_the_home_page_warns_of_a_class_that_outgrows_its_room(demo, admin, login):
    models.Room.objects.filter(name="Centro de Simulação").update(capacity=3)
    data_changed()
    assert "the largest room of type Simulação seats 3" in login(admin).get("/").text


def test_the_demos_second_term_can_be_staffed_and_fills_every_class(demo, generate, publish, admin):
    version = publish(generate(demo))
    Results(version, version.grades.all()).pass_the_rest(admin)
    intakes = {today.course.pk: today.likely_intake for today in courses_today(demo)}
    following = models.Term(name="next")
    forecast = roll_over(demo, following, Answers(intakes, fewest_students=4), preview=False)
    assert (forecast.obstacles, len(forecast.lacking_professors)) == ([], 1)
    college = term_data(following).problem
    assert (
        seats_taken(college, quick(college, steps=5000).grades).keys() == college.offerings.keys()
    )
