"""Writing a plan's changes as rows of the term."""

from django.core import serializers
from django.utils.translation import gettext as _

from courses import models
from courses.db import bulk
from courses.db.change_log import log_addition
from courses.db.revisions_and_locks import data_changed
from courses.models.fields import MAX_NAME_LENGTH
from courses.planning.acceptance.undo_journal import Journal
from courses.planning.candidates.candidate import Candidate, Kind
from courses.planning.search.decisions_and_gains import PlanChange
from courses.planning.search.plan_problem import PlanProblem
from solver.model import Cohort, Offering, Timetable, period_number


class Writer:
    """Writes changes and their journal. Its transaction must have found the plan up to date."""

    def __init__(self, plan: PlanProblem, timetable: Timetable, author: models.User) -> None:
        self._plan, self._data, self._timetable, self._author = plan, plan.data, timetable, author
        self._cohorts = {key: row.pk for key, row in plan.data.cohorts.items()}
        self.uids = {key: row.uid for key, row in plan.data.offerings.items()}
        """Each offering's uid by its id in the plan's problem, with the classes that it makes."""
        self.professors = {code: code for code in plan.data.professor_pks}
        """Each professor's stored code by their id in the plan's problem."""

    def write(self, changes: list[PlanChange]) -> Journal:
        known = self._data.offerings
        touched = (key for one in changes for key in one.candidate.offerings)
        rows = models.Offering.objects.in_bulk([known[key].pk for key in touched if key in known])
        self._journal = Journal(
            originals=serializers.serialize("json", rows.values()),
            names={row.uid: str(row) for row in rows.values()},
        )
        for change in changes:
            candidate = change.candidate
            theirs = [rows[known[key].pk] for key in candidate.offerings if key in known]
            if candidate.is_new_class:
                self._open(candidate, change.opened)
            elif change.kind == Kind.MERGE:
                self._merge(candidate.adds[0], *theirs)
            elif change.kind == Kind.OPEN:
                theirs[0].optional = False
                theirs[0].save()
            else:
                self._withdraw(theirs[0])
        data_changed(self._data.term_id)
        self._journal.record_results(self._data.term_id, self._data.clock)
        return self._journal

    def _withdraw(self, row: models.Offering) -> None:
        self._journal.withdrawn.append(row.uid)
        row.delete()

    def _merge(self, joint: Offering, host: models.Offering, *guests: models.Offering) -> None:
        """Make the host the joint class, so that calendars and comparisons still know it."""
        for guest in guests:
            host.closed_slots |= guest.closed_slots
            self._withdraw(guest)
        host.optional = False
        host.save()
        host.joint_cohorts.set([self._cohorts[cohort] for cohort in joint.cohorts[1:]])
        self.uids[joint.id] = host.uid

    def _open(self, candidate: Candidate, keys: tuple[str, ...]) -> None:
        for key in keys:
            row = self._new_offering(self._plan.problem.offerings[key])
            self.uids[key] = row.uid
            self._journal.offerings.append(row.pk)
            for code in self._timetable[key].professors:
                if code not in self.professors:
                    self._hire(code, candidate, row.uid)
                self._qualify(code, row.discipline)

    def _new_offering(self, offering: Offering) -> models.Offering:
        """Store a new class. Lessons and a room type that are its discipline's are left null."""
        data = self._data
        discipline = models.Discipline.objects.get(code=offering.discipline)
        room_type = offering.room_type or ""
        has_usual_lessons = offering.lessons == discipline.lessons_under(offering.regime)
        return models.Offering.objects.create(
            term_id=data.term_id,
            discipline=discipline,
            cohort_id=self._cohort(offering.cohorts[0]),
            subgroup=offering.subgroup or "",
            capacity=offering.capacity,
            room_id=data.room_pks.get(offering.room or ""),
            room_type=None if room_type == discipline.room_type else room_type,
            lessons=None if has_usual_lessons else list(offering.lessons),
            regime=offering.regime or "",
            professor_count=offering.professor_count,
            closed_slots=data.clock.open_slots & ~offering.open_slots,
            pinned_professor_id=data.professor_pks.get(offering.pinned_professor or ""),
        )

    def _cohort(self, cohort: Cohort) -> int:
        if cohort not in self._cohorts:
            row = models.Cohort.objects.create(
                term_id=self._data.term_id,
                course=models.Course.objects.get(code=cohort.course),
                period=period_number(cohort.period),
                group=cohort.group,
            )
            self._cohorts[cohort] = row.pk
            self._journal.cohorts.append(row.pk)
        return self._cohorts[cohort]

    def _hire(self, code: str, candidate: Candidate, uid: str) -> None:
        """Make a placeholder, with no signal, so that other terms keep their revisions."""
        name = _("To be hired (%(discipline)s)") % {"discipline": candidate.name}
        row = models.Professor(
            code=f"VAGA-{uid[:8]}", name=name[:MAX_NAME_LENGTH], placeholder=True
        )
        models.Professor.objects.bulk_create([row])
        models.Contract.objects.create(term_id=self._data.term_id, professor=row)
        self.professors[code] = row.code
        self._journal.placeholders.append(row.pk)

    def _qualify(self, code: str, discipline: models.Discipline) -> None:
        professor = models.Professor.objects.get(code=self.professors[code])
        if professor.pk in self._journal.placeholders:
            bulk.add_links(models.Professor.qualifications, [(professor.pk, discipline.pk)])
        elif not professor.qualifications.contains(discipline):
            professor.qualifications.add(discipline)
            log_addition(professor, self._author, "qualifications", str(discipline))
            self._journal.qualifications.append((professor.pk, discipline.pk))
