"""A plan's problem: the term's, with the candidates in it and the other courses held still."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace
from functools import cached_property
from math import ceil

from courses import models
from courses.planning.candidates.candidate import Candidate, Kind
from courses.planning.candidates.demand import AlikeStudents, hired_for, student_groups
from courses.planning.candidates.survey import survey_of
from courses.planning.options import options_of
from courses.planning.search.joint_sizes import shrink_joint_classes
from courses.planning.search.outcomes import PlanOutcome, outcome_of
from courses.planning.validation import is_allowed, offerings_under
from courses.problem.fixed_courses import held_in_place, with_others_fixed
from courses.problem.term_data import TermData
from solver.editing import draft_grader
from solver.model import (
    Cohort,
    Discipline,
    Grades,
    Offering,
    Problem,
    Professor,
    Student,
    Timetable,
    equivalence_classes_of,
    slots_filled,
    teaching_hours,
)
from solver.rules import check, check_grades, check_timetable, seats_taken, total_hours


def candidates_of(plan: models.Plan, data: TermData, today: PlanOutcome) -> list[Candidate]:
    """A plan's candidates, with the class sizes of today's timetable."""
    options, taken = options_of(plan), seats_taken(data.problem, today.grades)
    survey = survey_of(plan.term, plan.course_ids, options.sizes)
    sizes = {key: taken[key] for key in today.timetable}
    return survey.candidates_given(sizes, options.sizes.smallest, options.marks)


class PlanProblem:
    """What a plan's searches work on. It needs the today point done, and `data` of its revision."""

    def __init__(self, plan: models.Plan, data: TermData) -> None:
        self.data, self.courses, self.options = data, plan.course_ids, options_of(plan)
        self.today = outcome_of(data, plan.points.get(role=models.PlanPoint.Role.TODAY))
        self._others = {key for key in data.offerings if data.course_of(key) not in self.courses}
        proposed = candidates_of(plan, data, self.today)
        self.candidates = [one for one in proposed if self.is_marked(one) or self._could_help(one)]
        self.problem = self._with_candidates()
        """The term with the candidates, and no budget. Every figure of a plan comes from it."""

    def is_marked(self, candidate: Candidate) -> bool:
        """Whether the coordinator has marked it, so that no search may decide otherwise."""
        return candidate.key in self.options.marks

    def _could_help(self, candidate: Candidate) -> bool:
        """Whether a candidate is still worth trying, now that today's timetable is known."""
        if candidate.kind == Kind.MERGE:
            return self.today.timetable.keys() >= set(candidate.removes)
        if candidate.kind == Kind.SPECIAL:
            discipline = self.data.problem.disciplines[candidate.discipline]
            return self._could_gain(discipline) * discipline.load >= self.least_gain(candidate)
        return True

    def least_gain(self, candidate: Candidate) -> int:
        """The student-hours without which a new class is not worth proposing. A special class could
        reach its minimum with students who only leave another for it, so half of that minimum must
        gain by it. Another section always takes students from the first."""
        if candidate.kind != Kind.SPECIAL:
            return 1
        load = self.data.problem.disciplines[candidate.discipline].load
        return load * max(ceil(self.options.sizes.smallest / 2), 1)

    def _could_gain(self, discipline: Discipline) -> int:
        """How many students need a discipline, do not have it today, and have the time for it."""
        problem, count = self.data.problem, 0
        its_class = problem.equivalence_class(discipline.id)
        for group in self._needing.get(its_class, ()):
            for code in group.codes:
                grade = self.today.grades[code]
                lacks_it = its_class not in equivalence_classes_of(problem, grade)
                if lacks_it and group.has_time_for(problem, discipline, grade):
                    count += problem.students[code].weight
        return count

    @cached_property
    def _groups(self) -> list[AlikeStudents]:
        return student_groups(self.data)

    @cached_property
    def _needing(self) -> dict[str, list[AlikeStudents]]:
        """The students who have each equivalence class due or overdue."""
        found = defaultdict(list)
        for group in self._groups:
            for its_class in self.data.problem.coverage.classes_of(group.needs):
                found[its_class].append(group)
        return found

    def _with_candidates(self) -> Problem:
        data, today = self.data, self.today.timetable
        offerings = offerings_under(data, self.candidates, self.options)
        free = {key for one in self.candidates for key in one.offerings}
        for key in data.offerings.keys() - free:  # not this plan's to open or close
            if key not in today:
                del offerings[key]
            elif offerings[key].optional:
                offerings[key] = replace(offerings[key], optional=False)
        held = with_others_fixed(data, today, self.courses).offerings
        offerings |= {key: held[key] for key in self._others & today.keys()}
        problem = replace(data.problem, offerings=offerings, most_teaching_hours=None)
        for candidate in self.candidates:
            if candidate.is_new_class and is_allowed(candidate, self.options):
                problem = self._staffed(problem, candidate)
        return problem

    def _staffed(self, problem: Problem, candidate: Candidate) -> Problem:
        """The problem with professors for a new class. A named one teaches it, and its parts if no
        hired one can. With none named, it gets a placeholder of its own: the term's may stand for
        all who are missing, yet has only one week."""
        term = self.data.problem
        taught = {offering.discipline for offering in candidate.adds}
        unstaffed = {code for code in taught if not hired_for(term, code)}
        unstaffed -= {offering.discipline for offering in term.offerings.values()}
        if named := self.data.professor_codes.get(self.options.professors.get(candidate.key, 0)):
            qualified = problem.professors[named].qualified | unstaffed | {candidate.discipline}
            problem = problem.with_professor(named, qualified=qualified)
            return problem.with_offering(candidate.adds[0].id, pinned_professor=named)
        if not unstaffed or not self.options.may_hire:
            return problem
        vacancy = Professor(
            id=f"+{candidate.key}",
            name=candidate.name,
            qualified=frozenset(unstaffed),
            open_slots=problem.week.all_slots,
            placeholder=True,
        )
        return replace(problem, professors={**problem.professors, vacancy.id: vacancy})

    def teaching_hours(self, offerings: Collection[str]) -> int:
        """The teaching hours of those offerings that belong to the plan's courses."""
        return teaching_hours(self.full_problem, set(offerings) - self._others)

    @cached_property
    def full_problem(self) -> Problem:
        """A problem in which to look up any offering of today or the plan, even one ruled out."""
        offerings = {**self.data.problem.offerings, **self.problem.offerings}
        return replace(self.problem, offerings=offerings)

    def within(self, budget: int) -> Problem:
        """The problem that a budget's search is given. A discipline that is not offered today is
        opened only for the sake of those who have it due or overdue, in their shift."""
        theirs = teaching_hours(self.problem, self._others & self.problem.offerings.keys())
        return replace(self.problem, students=self._students, most_teaching_hours=budget + theirs)

    @cached_property
    def _students(self) -> dict[str, Student]:
        """The students, each barred from the new disciplines that are not meant for them."""
        problem = self.problem
        new = (one for one in self.candidates if one.kind == Kind.SPECIAL and not one.is_offered)
        class_of = {one.adds[0]: problem.equivalence_class(one.discipline) for one in new}
        students = dict(problem.students)
        for group in self._groups:
            needs = problem.coverage.classes_of(group.needs)
            meant = {
                its_class
                for offering, its_class in class_of.items()
                if its_class in needs and _meets_in(problem, offering, group.shift)
            }
            owed = problem.coverage.classes_of(group.sample.owed)
            if barred := owed.intersection(class_of.values()) - meant:
                removed = group.sample.removed | barred
                students |= {code: replace(students[code], removed=removed) for code in group.codes}
        return students

    def with_exactly(self, offerings: Collection[str]) -> Problem:
        """The problem with one choice of classes, all of which must open."""
        known = self.full_problem.offerings
        chosen = {key: replace(known[key], optional=False, merges=frozenset()) for key in offerings}
        return replace(self.problem, offerings=dict(sorted(chosen.items())))

    def around(
        self, offerings: Collection[str], timetable: Timetable, cohorts: Collection[Cohort]
    ) -> Problem:
        """The problem of `with_exactly`, in which only the new classes and those of some cohorts
        may move from a timetable. So small a search loses none of the work that went into the
        rest."""
        problem = self.with_exactly(offerings)
        held = {
            key: held_in_place(problem, key, timetable[key])
            for key, offering in problem.offerings.items()
            if key in timetable and set(offering.cohorts).isdisjoint(cohorts)
        }
        return replace(problem, offerings={**problem.offerings, **held})

    def graded(
        self, timetable: Timetable, grades: Grades, problem: Problem | None = None
    ) -> PlanOutcome:
        """Grade a legal timetable under the term's own rules, which may let more students in than
        the search did. `grades` are those to start from. Students keep today's if it is as good."""
        problem = problem or self.problem
        grader = draft_grader(problem)
        given = _kept_in(timetable, grades)
        fresh = grader.grade(timetable, held=grader.held(given)).grades
        legal = [one for one in (fresh, given) if not check_grades(problem, timetable, one)]
        best = max(legal or (fresh, given), key=lambda one: total_hours(problem, one))
        best = grader.steady(timetable, best, _kept_in(timetable, self.today.grades))
        best = shrink_joint_classes(
            problem, timetable, best, self._unmarked_joints, self.options.sizes.largest
        )
        return PlanOutcome(
            timetable, best, total_hours(problem, best), self.teaching_hours(timetable)
        )

    @cached_property
    def _unmarked_joints(self) -> set[str]:
        merges = (one for one in self.candidates if one.kind == Kind.MERGE)
        return {one.adds[0].id for one in merges if not self.is_marked(one)}

    def too_large(self, outcome: PlanOutcome) -> set[str]:
        """The joint classes that draw more students than was expected, and than is allowed."""
        sizes = seats_taken(self.problem, outcome.grades)
        return {key for key in self._unmarked_joints if sizes[key] > self.options.sizes.largest}

    def empty_but_due(self, outcome: PlanOutcome) -> list[Candidate]:
        """The closings of empty classes that are not made only because `may_withdraw` is off."""
        sizes = seats_taken(self.problem, outcome.grades)
        empty = {key for key in outcome.timetable if not sizes[key]}
        due = (one for one in self.candidates if one.withdraws and not self.options.may_withdraw)
        return [one for one in due if empty.issuperset(one.removes) and not self.is_marked(one)]

    def without(self, timetable: Timetable, offerings: Collection[str]) -> Timetable:
        """A timetable less some classes. Those merged into one go back to today's places."""
        merged = (key for one in offerings for key in self.problem.offerings[one].merges)
        kept = {key: placement for key, placement in timetable.items() if key not in offerings}
        return kept | {key: self.today.timetable[key] for key in merged}

    def is_sound(self, outcome: PlanOutcome) -> bool:
        """Whether an outcome keeps to the marks, to the sizes and to every rule."""
        return not (
            self.too_large(outcome) or check(self.problem, outcome.timetable, outcome.grades)
        )

    def is_answer(self, timetable: Timetable, budget: int) -> bool:
        """Whether a timetable keeps to a budget, to the marks and to every rule."""
        is_affordable = self.teaching_hours(timetable) <= budget
        return is_affordable and not check_timetable(self.problem, timetable)


def _kept_in(timetable: Timetable, grades: Grades) -> Grades:
    return {code: tuple(key for key in one if key in timetable) for code, one in grades.items()}


def _meets_in(problem: Problem, offering: Offering, shift: int) -> bool:
    slots = slots_filled(problem.disciplines[offering.discipline].slot_count, offering.regime)
    return problem.week.holds(offering.open_slots & shift, slots)
