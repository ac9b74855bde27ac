"""Years of a college's life, in any order, through its pages and a real queue.

Every step opens a page and fills in its form. The form is sent at once, or is kept and sent many
steps later, as from a forgotten tab. YEARS=50 makes a long run of that many histories.
"""

import logging
import os
from collections import Counter
from dataclasses import replace
from datetime import timedelta

import pytest
from django.contrib.messages import get_messages
from django.core.cache import caches
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import Resolver404, resolve, reverse
from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from courses import models
from courses.db import row_number_reuse
from courses.db.term_order import terms_latest_first
from courses.jobs import queues
from courses.operations.backups import restore_backup, write_backup
from courses.problem.term_data import term_data
from courses.rollover.expected_entrants import update_placeholders
from courses.runs import job
from tests.support import whole_years
from tests.support.database import restore_into_a_new_database
from tests.support.forms import Form, forms_in, open_form
from tests.support.planning import SIZES, count_steps
from tests.support.whole_years import PEOPLE, as_seen, data_in, tables

HISTORIES, STEPS = int(os.environ.get("YEARS", 2)), 30 if "YEARS" in os.environ else 15
picks = st.integers(0, 59)
"""Which of the rows or choices at hand a step takes."""
timings = st.sampled_from(["now", "now", "now", "now", "its jobs wait", "from a stale page"])
planners = st.sampled_from(["admin", "admin", "coordinator"])

FILES = [
    "Matrícula;Nome;Curso;Período;Turma|N{n};Um;ADM;1;A|M{n};Dois;ADM;1;A|O{n};Três;ADM;1;A",
    "Matrícula;Nome;Curso;Período;Turma|N{n};Um;ADM;1;A",
    "Matrícula;Situação|late;Trancado",
    "Matrícula;Disciplina;Resultado|late;CALC;Aprovado|regular;ADM2;Reprovado",
    "Código;Nome;Carga|DIR2;Renomeada {n};4",
    "Código;Leciona no semestre|P1;Não",
    "Início;Fim|18:10;19:00|19:00;19:50|19:50;20:40|21:00;21:50|21:50;22:40",
    "Turma;Dia;Início;Fim;Disciplina;Professor|NOVO 1 A;seg;19:00;20:40;Nova {n};Docente nova",
]
WEEKS = [
    "19:00-19:50\n19:50-20:40\n21:00-21:50\n21:50-22:40",
    "18:10-19:00\n19:00-19:50\n19:50-20:40\n21:00-21:50\n21:50-22:40",
    "19:10-20:00\n20:00-20:50\n21:00-21:50\n21:50-22:40",
]
DELETABLE = (
    *(models.Professor, models.Student, models.Offering, models.Offering),
    *(models.Cohort, models.Room, models.Discipline, models.Term),
)
PLANNERS_PAGES = (
    *("home", "version-list", "approvals", "results", "lessons-given", "week-by-dates"),
    *("plan-offerings", "demand", "spreadsheets", "offering-list", "student-list", "next-term"),
)
VERSION_PAGES = ("version", "review", "grid", "classes", "grades", "teaching-hours", "lost-hours")
OWN_PAGES = [("student", "my-week"), ("professor", "my-week"), ("professor", "my-classes")]


def nth(rows, pick):
    rows = list(rows)
    return rows[pick % len(rows)] if rows else None


def route_of(form):
    try:
        return resolve(form.action.partition("?")[0]).url_name
    except Resolver404:
        return None


class Years(RuleBasedStateMachine):
    def __init__(self, start, login, work, errors, outcomes):
        super().__init__()
        self.backup, self.login, self.work, self.errors = (
            start.with_name("now"),
            login,
            work,
            errors,
        )
        restore_backup(start)
        for name in work:
            queues.queue(name).empty()
        self.log_in()
        self.shelf, self.names, self.steps = [], 0, 0
        self.before_import, self.around_plans, self.restored_at = None, {}, 0
        self.outcomes = outcomes

    def log_in(self):
        users = models.User.objects.filter(username__in=PEOPLE, is_active=True)
        self.clients = {user.username: self.login(user) for user in users}

    @property
    def term(self):
        """The one that the administrator is in."""
        return self.clients["admin"].get(reverse("term-list")).wsgi_request.term

    def drafts(self):
        return self.term.versions.exclude(origin="published")[:3]

    def fill(self, who, timing, page, action=None, **changes):
        """Open a page, and send its form if it has one."""
        form = open_form(self.clients[who], page, action) if who in self.clients else None
        if form:
            self.send(who, timing, replace(form, values=form.values | changes))

    def send(self, who, timing, form):
        self.shelf.append((who, form))
        if timing == "from a stale page" or who not in self.clients:
            return None
        route = route_of(form)
        before = tables() if route in ("undo-import", "undo-plan", "accept-plan") else None
        terms = set(models.Term.objects.all())
        shown = models.Term.objects.filter(pk__in=form.values.get("shown-term", ())).first()
        problem = route in ("class-results", "pass-the-rest") and shown and term_data(shown).problem
        page = form.send(self.clients[who])
        assert page.status_code in (200, 403, 404)
        levels = {message.level_tag for message in get_messages(page.wsgi_request)}
        is_refused = page.status_code > 200 or "error" in levels or not page.redirect_chain
        self.outcomes[route, "refused" if is_refused else "done"] += 1
        if before:
            getattr(self, "check_" + route.replace("-", "_"))(before, tables())
        if problem:
            assert term_data(shown).problem == problem, "results changed their term"
        if route == "next-term":
            self.check_next_term(form, set(models.Term.objects.all()) - terms)
        if timing != "its jobs wait":
            self.do_the_jobs()
        return page

    # What people do

    @initialize(has_a_plan=st.booleans())
    def begin(self, has_a_plan):
        """Few histories would come to an accepted plan by themselves, and then try to undo it."""
        if has_a_plan:
            self.plan("admin", "now", then="accept")

    @precondition(lambda self: self.shelf)
    @rule(pick=picks)
    def send_an_old_form(self, pick):
        who, form = nth(reversed(self.shelf), pick)
        self.send(who, "now", form)

    @rule()
    def do_the_jobs(self):
        for plan in models.Plan.objects.filter(state="running"):
            count_steps(plan)
        self.work["solve"]()
        if models.Upload.objects.filter(state="queued", applying=True).exists():
            last, before = models.LastImport.objects.first(), data_in(tables())
            is_alone = models.Upload.objects.filter(state="queued", applying=True).count() == 1
            self.work["files"]()
            if models.LastImport.objects.first() != last:
                self.before_import = before if is_alone else None
        self.work["files"]()

    @rule(pick=picks, who=planners, timing=timings, undone=st.booleans())
    def import_a_file(self, pick, who, timing, undone):
        self.names += 1
        text = nth(FILES, pick).format(n=self.names).replace("|", "\n")
        form = open_form(self.clients[who], reverse("spreadsheets"))
        file = SimpleUploadedFile("dados.csv", text.encode())
        address = form.send(self.clients[who], file=file).wsgi_request.path
        self.do_the_jobs()
        self.fill(who, timing, address, apply="")
        if undone:
            self.undo_the_import(who, "now")

    @rule(who=planners, timing=timings)
    def undo_the_import(self, who, timing):
        if last := models.LastImport.objects.first():
            self.send(who, timing, Form(reverse("undo-import", args=[last.pk])))

    @rule(pick=picks, timing=timings)
    def edit_the_week(self, pick, timing):
        days = 4 + pick // 30
        self.fill("admin", timing, reverse("week"), slots=nth(WEEKS, pick), last_day=days)

    @rule(pick=picks, seats=st.sampled_from(["", 2, 30]), timing=timings)
    def edit_an_offering(self, pick, seats, timing):
        if offering := nth(self.term.offerings.reverse(), pick):
            self.fill("admin", timing, reverse("offering-edit", args=[offering.pk]), capacity=seats)

    @rule(model=st.sampled_from(DELETABLE), pick=picks, timing=timings)
    def delete_a_record(self, model, pick, timing):
        rows = model.objects.order_by("-pk")
        if record := nth(rows.filter(term=self.term) if hasattr(model, "term") else rows, pick):
            page = reverse(f"{model._meta.model_name}-delete", args=[record.pk])
            self.fill("admin", timing, page)

    @rule(
        pick=picks,
        action=st.sampled_from(["repair", "copy-version", "delete-version"]),
        timing=timings,
    )
    def act_on_a_version(self, pick, action, timing):
        if version := nth(self.term.versions.all()[:3], pick):
            self.send("admin", timing, Form(reverse(action, args=[version.pk])))

    @rule(who=planners, timing=timings, published=st.booleans())
    def generate(self, who, timing, published):
        self.fill(who, timing, reverse("home"), reverse("generate"))
        if published:
            self.publish(0, who, "now")

    @rule(
        pick=picks,
        action=st.sampled_from(["move", "chain", "pin", "undo", "refresh"]),
        timing=timings,
    )
    def edit_the_grid(self, pick, action, timing):
        draft = nth(self.drafts(), pick)
        if item := draft and nth(draft.classes.exclude(lessons=[]), pick):
            values = {"action": action, "edition": draft.edition, "uid": item.uid}
            values |= {"first": item.lessons[0].start, "target": 2 * (pick % 8)}
            self.send("admin", timing, Form(reverse("edit-grid", args=[draft.pk]), values))

    @rule(pick=picks, action=st.sampled_from(["lock", "remove"]), timing=timings)
    def choose_in_a_grade(self, pick, action, timing):
        draft = nth(self.drafts(), 0)
        if grade := draft and nth(draft.grades.exclude(student=None).exclude(hours=0), pick):
            item = nth(draft.classes.filter(uid__in=grade.classes).reverse(), pick // 4)
            values = {"action": action, "target": item.uid, "edition": draft.edition}
            address = reverse("change-grade", args=[draft.pk, grade.student_id])
            self.send("admin", timing, Form(address, values))

    @rule(who=planners, timing=timings, then=st.sampled_from(["wait", "accept", "accept", "undo"]))
    def plan(self, who, timing, then):
        self.fill(who, timing, reverse("plan-offerings"), start="", **SIZES._asdict())
        if then != "wait":
            self.accept_the_plan("now")
        if then == "undo":
            self.undo_a_plan(0, "now")

    @rule(timing=timings)
    def accept_the_plan(self, timing):
        if plan := self.term.plans.first():
            page = self.clients["admin"].get(reverse("plan", args=[plan.pk]))
            for form in forms_in(page):
                if route_of(form) == "accept-plan":
                    self.send("admin", timing, replace(form, values=form.values | {"all": ""}))

    @rule(pick=picks, timing=timings)
    def undo_a_plan(self, pick, timing):
        if acceptance := nth(models.Acceptance.objects.order_by("-pk"), pick):
            self.send("admin", timing, Form(reverse("undo-plan", args=[acceptance.plan_id])))

    @rule(pick=picks, who=planners, timing=timings)
    def publish(self, pick, who, timing):
        if draft := nth(self.drafts(), pick):
            self.fill(who, timing, reverse("publish", args=[draft.pk]))

    @rule(pick=picks, timing=timings)
    def answer_a_request(self, pick, timing):
        if "student" not in self.clients:
            return
        self.fill("student", "now", reverse("my-week"), reverse("respond"), note="Uma a menos")
        response = models.Response.objects.filter(approved=False, answer="").first()
        grade = response and response.student.grades.filter(version__origin="published").last()
        if item := grade and nth(grade.version.classes.filter(uid__in=grade.classes), pick):
            step = {"action": "remove", "target": item.uid, "reason": ""}
            page = reverse("request", args=[response.pk], query=step)
            self.fill("admin", timing, page, reverse("answer", args=[response.pk]), answer="Feito")

    @rule(timing=timings)
    def send_availability(self, timing):
        self.fill("professor", timing, reverse("my-availability"))

    @rule(pick=picks, who=planners, timing=timings)
    def enter_results(self, pick, who, timing):
        version = self.term.versions.published().first()
        if item := version and nth(version.classes.all(), pick):
            failure = (
                {f"{nth(version.grades.all(), pick).student_id}-outcome": "failed"}
                if version.grades.exists()
                else {}
            )
            self.fill(who, timing, reverse("class-results", args=[version.pk, item.uid]), **failure)
            self.fill(who, timing, reverse("results"), reverse("pass-the-rest", args=[version.pk]))

    @rule(timing=timings, has_dates=st.booleans())
    def roll_over(self, timing, has_dates):
        self.names += 1
        values = {"name": f"Term {self.names}", "fewest_students": 1, "confirm": ""}
        if has_dates and (ends := self.term.ends):
            values |= {"starts": ends + timedelta(weeks=1), "ends": ends + timedelta(weeks=7)}
            values["availability_deadline"] = values["starts"]
        self.fill("admin", timing, reverse("next-term"), **values)

    @rule(pick=picks, who=planners)
    def switch_term(self, pick, who):
        term = nth(terms_latest_first(), pick)
        self.send(who, "now", Form(reverse("switch-term"), {"term": term.pk}))

    @precondition(lambda self: self.steps > self.restored_at + STEPS // 2)  # it takes seconds
    @rule()
    def back_up_and_restore(self):
        self.restored_at = self.steps
        self.do_the_jobs()
        models.Upload.objects.all().delete()  # a backup leaves out uploads, and undoing them
        models.LastImport.objects.all().delete()
        self.log_in()
        rows, seen, numbers = tables(), self.pages(), row_number_reuse.last_numbers()
        write_backup(self.backup)
        restore_into_a_new_database(self.backup)
        assert (tables(), row_number_reuse.last_numbers()) == (rows, numbers)
        self.log_in()
        assert self.pages() == seen

    # What must hold

    def addresses(self):
        term = self.term
        found = [("admin", reverse(name)) for name in PLANNERS_PAGES]
        found += [(who, reverse(name)) for who, name in OWN_PAGES if who in self.clients]
        for version in term.versions.all()[:1] if term else ():
            found += [("coordinator", reverse(name, args=[version.pk])) for name in VERSION_PAGES]
        for plan in term.plans.all()[:1] if term else ():
            found.append(("admin", reverse("plan", args=[plan.pk])))
        return found

    def pages(self):
        """They are read with an empty shared cache, which would otherwise hide a difference."""
        server = queues.queue("solve").connection
        for key in server.scan_iter(caches["shared"].make_key("*")):
            server.delete(key)
        return {
            (who, address): as_seen(self.clients[who].get(address, follow=True))
            for who, address in self.addresses()
        }

    @invariant()
    def pages_open_and_no_job_crashed(self):
        """A few pages after each step. The test client raises what would be a 500."""
        self.steps += 1
        for who, address in self.addresses()[self.steps % 7 :: 7]:
            assert self.clients[who].get(address, follow=True).status_code in (200, 404)
        assert self.errors() == []

    @invariant()
    def a_version_that_looks_current_has_its_true_hours(self):
        for term in models.Term.objects.all():
            whole_years.assert_current_versions_are_true(term)

    def check_undo_import(self, before, after):
        if after["LastImport"] == before["LastImport"]:
            assert after == before
            return
        if self.before_import:
            assert data_in(after) == self.before_import
        for name in ("Plan", "Response", "Letter"):
            assert all(row in after[name] for row in before[name])

    def check_accept_plan(self, before, after):
        for row in after["Acceptance"]:
            if row not in before["Acceptance"]:
                self.around_plans[row["id"]] = data_in(before), data_in(after)

    def check_undo_plan(self, before, after):
        undone = [row["id"] for row in before["Acceptance"] if row not in after["Acceptance"]]
        if not undone:
            assert after == before
            return
        unplanned, planned = self.around_plans[undone[0]]
        if data_in(before) == planned:
            assert data_in(after) | {"Change": []} == unplanned | {"Change": []}
        for name in ("Offering", "GradeChoice"):  # later work is not dropped
            later = [row for row in before[name] if row not in planned[name]]
            if before["Week"] == planned["Week"]:
                assert all(row in after[name] for row in later)

    def check_next_term(self, form, made):
        """Students are at most one period further than in the term that the form showed."""
        (shown,) = form.values["shown-term"]
        periods = dict(
            models.Enrolment.objects.filter(term=shown).values_list("student", "cohort__period")
        )
        for row in models.Enrolment.objects.filter(term__in=made, student__placeholder=False):
            assert row.cohort.period - periods[row.student_id] in (0, 1)


@pytest.fixture
def new_history(transactional_db, tmp_path, login, worker, generate, caplog, monkeypatch):
    """Starts a history from the college with its first timetable published."""
    usual = job.settings_of
    monkeypatch.setattr(job, "settings_of", lambda one: replace(usual(one), steps=2000, threads=1))
    update_placeholders(term := whole_years.college())
    admin, draft = models.User.objects.get(username="admin"), generate(term)
    client = login(admin)
    open_form(client, reverse("publish", args=[draft.pk])).send(client)
    assert term.versions.published().get().hours == draft.hours > 0
    write_backup(start := tmp_path / "start")
    work = {name: worker(name) for name in ("solve", "files")}

    def errors():
        """Those that were logged since it was last asked."""
        found = [record for record in caplog.records if record.levelno >= logging.ERROR]
        caplog.clear()
        return list(map(logging.Formatter().format, found))

    outcomes = Counter()
    yield lambda: Years(start, login, work, errors, outcomes)
    print("What became of the forms:", *sorted(outcomes.items()), sep="\n")


def test_whole_years_in_any_order(new_history):
    chosen = settings(max_examples=HISTORIES, stateful_step_count=STEPS, phases=[Phase.generate])
    run_state_machine_as_test(new_history, settings=chosen)


def test_one_ordinary_year(new_history):
    """It shows that the steps get their way, so that the random histories are not all refusals."""
    years = new_history()
    for step in (
        lambda: years.import_a_file(0, "admin", "now", undone=True),
        lambda: years.plan("admin", "now", then="undo"),
        lambda: years.edit_the_week(1, "now"),
        lambda: years.generate("admin", "now", published=True),
        lambda: years.answer_a_request(0, "now"),
        lambda: years.enter_results(0, "admin", "now"),
        lambda: years.roll_over("now", has_dates=True),
        lambda: years.send_availability("now"),
        lambda: years.generate("admin", "now", published=True),
        lambda: years.delete_a_record(models.Professor, 0, "now"),
        years.back_up_and_restore,
    ):
        step()
        years.pages_open_and_no_job_crashed()
        years.a_version_that_looks_current_has_its_true_hours()
    assert [route for route, outcome in years.outcomes if outcome == "refused"] == []
    done = {route for route, _outcome in years.outcomes}
    assert done >= {"undo-import", "undo-plan", "answer", "pass-the-rest", "my-availability"}
    assert models.Term.objects.filter(versions__origin="published").distinct().count() == 2
