"""Version 1 of the API."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from typing import Annotated, Any

from django.conf import settings
from django.core.exceptions import PermissionDenied, RequestDataTooBig
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from ninja import NinjaAPI, Path, Query, Schema
from ninja.errors import HttpError, ValidationError
from ninja.openapi.docs import DocsBase

from courses import models
from courses.accounts.permissions import Request
from courses.api import dates, plans, schemas
from courses.api.tokens import TokenAuth
from courses.dates.publication_in_force import in_force
from courses.dates.timeline import timeline_of
from courses.dates.weeks_and_holidays import calendar_of
from courses.db.revisions_and_locks import take_turn
from courses.db.term_order import terms_latest_first
from courses.errors import RefusedError
from courses.importing.applying import apply
from courses.importing.change_set import ChangeSet
from courses.importing.changes import Fault, Source
from courses.importing.schema import TABLES
from courses.operations.recovery import recover
from courses.planning.baseline import usual_candidates
from courses.planning.candidates.survey import survey_of
from courses.planning.starting import plan_courses, plans_for
from courses.runs import starting
from courses.versions.storing import published_version
from solver import Settings

Id = Annotated[int, Path(ge=0, le=2**62)]


class OfflineDocs(DocsBase):
    """Swagger UI from the files that django-ninja ships, with no CDN and no inline script."""

    def render_page(self, request: HttpRequest, api: NinjaAPI, **kwargs: Any) -> HttpResponse:
        return render(request, "api/docs.html", {"schema": self.get_openapi_url(api, kwargs)})


api = NinjaAPI(
    title="FAGOC Timetable", version="1", urls_namespace="api", auth=TokenAuth(), docs=OfflineDocs()
)


def _responses(success: Any) -> dict[int, Any]:
    refusals = dict.fromkeys((400, 401, 403, 404, 413, 503), schemas.Refusal)
    return {200: success, 422: schemas.Invalid, **refusals}


@api.exception_handler(RequestDataTooBig)
def _too_large(request: HttpRequest, error: Any) -> HttpResponse:
    limit = settings.DATA_UPLOAD_MAX_MEMORY_SIZE // 2**20
    detail = f"A request may hold {limit} MB. Send the rows in parts."
    return api.create_response(request, {"detail": detail}, status=413)


@api.exception_handler(PermissionDenied)
def _not_theirs(request: HttpRequest, error: Any) -> HttpResponse:
    detail = "This account does not coordinate that course."
    return api.create_response(request, {"detail": detail}, status=403)


def _term(pk: int) -> models.Term:
    return get_object_or_404(models.Term.objects.select_related("week"), pk=pk)


@api.get("/terms", response=_responses(list[schemas.TermOut]))
def list_terms(request: Request) -> Any:
    """The latest first."""
    return terms_latest_first()


def _sources(table: str, items: Sequence[Schema]) -> list[Source]:
    """The items as the importer's sources, one for each set of fields that they give."""
    by_fields = defaultdict(list)
    for index, item in enumerate(items):
        given = item.model_dump(exclude_unset=True)
        by_fields[tuple(given)].append((index, list(given.values())))
    return [
        Source("body", TABLES[table], {name: name for name in names}, rows)
        for names, rows in by_fields.items()
    ]


def _describe_fault(fault: Fault) -> dict[str, Any]:
    place = [part for part in (fault.sheet, fault.row, fault.column) if part not in (None, "")]
    return {"loc": place, "msg": fault.cause}


@transaction.atomic
def _upsert(
    request: Request, term: int, table: str, items: Sequence[Schema], corrects: bool = False
) -> dict[str, Any]:
    """Import the items as rows of one of the workbook's tables, with a spreadsheet's checks."""
    take_turn()
    # The API's loads are weekly, so there is no number of weeks to ask for.
    changes = ChangeSet(_term(term), request.access, weeks=1, corrects=corrects)
    changes.take(_sources(table, items))
    if changes.faults:
        raise ValidationError([_describe_fault(fault) for fault in changes.faults])
    apply(changes)
    outcome = changes.outcomes[table]
    return {
        "added": len(outcome.added),
        "changed": len(outcome.changed),
        "unchanged": outcome.unchanged,
        "notes": list(changes.notes.values()),
    }


@api.post("/terms/{int:term}/students", response=_responses(schemas.Upserted))
def upsert_students(request: Request, term: Id, items: list[schemas.StudentIn]) -> Any:
    """Add or change students by code, and enrol them in this term. All or nothing."""
    return _upsert(request, term, "students", items)


@api.post("/terms/{int:term}/histories", response=_responses(schemas.Upserted))
def upsert_histories(
    request: Request, term: Id, items: list[schemas.HistoryIn], corrects: bool = False
) -> Any:
    """Set where students stand in disciplines. Of several attempts a pass counts, whenever it was
    sent. With `corrects`, a failure replaces a recorded pass."""
    return _upsert(request, term, "history", items, corrects)


@api.post("/terms/{int:term}/offerings", response=_responses(schemas.Upserted))
def upsert_offerings(request: Request, term: Id, items: list[schemas.OfferingIn]) -> Any:
    """Add or change offerings, by cohort, discipline and subgroup. All or nothing."""
    return _upsert(request, term, "offerings", items)


@api.post("/terms/{int:term}/professors", response=_responses(schemas.Upserted))
def upsert_professors(request: Request, term: Id, items: list[schemas.ProfessorIn]) -> Any:
    """Add or change professors by code, with their contracts in this term. All or nothing."""
    return _upsert(request, term, "professors", items)


@api.post("/terms/{int:term}/disciplines", response=_responses(schemas.Upserted))
def upsert_disciplines(request: Request, term: Id, items: list[schemas.DisciplineIn]) -> Any:
    """Add or change disciplines by code, in every term. All or nothing."""
    return _upsert(request, term, "disciplines", items)


@api.post("/terms/{int:term}/rooms", response=_responses(schemas.Upserted))
def upsert_rooms(request: Request, term: Id, items: list[schemas.RoomIn]) -> Any:
    """Add or change rooms by name, with their closed slots in this term. All or nothing."""
    return _upsert(request, term, "rooms", items)


@api.post("/terms/{int:term}/electives", response=_responses(schemas.Upserted))
def upsert_electives(request: Request, term: Id, items: list[schemas.ElectivesIn]) -> Any:
    """Add or change groups of electives, by curriculum and name. All or nothing."""
    return _upsert(request, term, "electives", items)


@api.post("/terms/{int:term}/week", response=_responses(schemas.Upserted))
def set_week(request: Request, term: Id, items: list[schemas.TimeIn]) -> Any:
    """Replace the slots of a day. The token's owner must have all the courses."""
    return _upsert(request, term, "times", items)


@api.post("/terms/{int:term}/rules", response=_responses(schemas.Upserted))
def set_rules(request: Request, term: Id, rules: schemas.RulesIn) -> Any:
    """Change the term's rules. The token's owner must have all the courses."""
    return _upsert(request, term, "term", [rules])


def _describe_run(run: models.Run) -> dict[str, Any]:
    best = run.version if run.version and not run.is_active else starting.progress_of(run)
    return {
        "id": run.pk,
        "state": run.state,
        "hours": best and best.hours,
        "bound": best and best.bound,
        "version": run.version and run.version.number,
        "reasons": schemas.reason_texts(run.reasons),
    }


@api.post("/terms/{int:term}/runs", response=_responses(schemas.RunOut))
def start_run(request: Request, term: Id, options: schemas.RunIn) -> Any:
    """Generate a draft. While the term has a run under way, that one is returned."""
    found = _term(term)
    if not request.access.course_ids:
        raise HttpError(403, "This account coordinates no course.")
    if declined := starting.why_declined(found, options.engine):
        raise ValidationError([{"loc": ["body", "engine"], "msg": declined}])
    chosen = Settings(**options.model_dump(exclude={"attempts"}))
    base, courses = starting.scope(found, request.access)
    try:
        run = starting.start_run(
            found, request.user, chosen, attempts=options.attempts, base=base, courses=courses
        )
    except RefusedError as refusal:
        raise HttpError(503, str(refusal)) from None
    return _describe_run(run)


@api.get("/runs/{int:run}", response=_responses(schemas.RunOut))
def follow_run(request: Request, run: Id) -> Any:
    recover()
    return _describe_run(get_object_or_404(models.Run, pk=run))


@api.get("/terms/{int:term}/candidates", response=_responses(plans.SurveyOut))
def plan_candidates(request: Request, term: Id, scope: Query[plans.PlanScope]) -> Any:
    """The demand for each discipline, and the changes that a plan would choose among."""
    courses = plan_courses(request.access, plans.course_pks(scope, "query"))
    row = _term(term)
    survey = survey_of(row, courses, scope.sizes)
    return survey._replace(candidates=usual_candidates(row, survey, scope.smallest_class, ()))


@api.post("/terms/{int:term}/plans", response=_responses(plans.PlanOut))
def start_plan(request: Request, term: Id, asked: plans.PlanIn) -> Any:
    """Plan which classes to open. It changes nothing in the term. While the token's owner has a
    plan under way there, that one is returned."""
    options, courses = plans.options_in(asked), plans.course_pks(asked, "body")
    try:
        plan = plans.start(_term(term), request.access, options, courses)
    except RefusedError as refusal:
        raise HttpError(503, str(refusal)) from None
    return plans.describe(plan)


@api.get("/plans/{int:plan}", response=_responses(plans.PlanOut))
def follow_plan(request: Request, plan: Id) -> Any:
    """A plan whose courses are all the token's owner's. Its figures fill in as it runs."""
    recover()
    return plans.describe(get_object_or_404(plans_for(request.access), pk=plan))


def _published(term: int, day: date | None) -> models.Version:
    if version := (in_force(_term(term), day) if day else published_version(_term(term))):
        return version
    raise Http404


def _page(rows: Any, paging: schemas.Paging, describe: Any) -> dict[str, Any]:
    shown = rows.order_by("pk")[paging.offset : paging.offset + paging.limit]
    return {"count": rows.count(), "items": [describe(row) for row in shown]}


@api.get("/terms/{int:term}/published", response=_responses(schemas.PublishedOut))
def published(request: Request, term: Id, date: date | None = None) -> Any:
    """The latest publication, or with a `date`, the one in force on it."""
    return _published(term, date)


@api.get("/terms/{int:term}/published/classes", response=_responses(schemas.ClassPage))
def published_classes(
    request: Request, term: Id, paging: Query[schemas.Paging], date: date | None = None
) -> Any:
    version = _published(term, date)

    def describe(item: models.ScheduledClass) -> dict[str, Any]:
        spans = (version.clock.span(*lesson) for lesson in item.lessons)
        return {
            "id": item.uid,
            "discipline": item.code,
            "name": item.name,
            "cohorts": [cohort["name"] for cohort in item.cohorts],
            "professor": item.professor_code,
            "professor_name": item.professor_name,
            "room": item.room,
            "meetings": [{"day": day, "start": start, "end": end} for day, start, end in spans],
            "professors": item.professors,
            "subgroup": item.subgroup,
            "part_of": item.whole_code,
            "hours": item.hours,
            "unscheduled_hours": item.unscheduled_hours,
            "seats": item.seats,
            "regime": item.regime or None,
            "half": item.half,
        }

    return _page(version.classes.all(), paging, describe)


@api.get("/terms/{int:term}/published/grades", response=_responses(schemas.GradePage))
def published_grades(
    request: Request, term: Id, paging: Query[schemas.Paging], date: date | None = None
) -> Any:
    """Of the students in the courses that the token's owner coordinates."""

    def describe(grade: models.Grade) -> dict[str, Any]:
        taken = [
            {"id": uid, "discipline": code, "disciplines": grade.owed_codes(uid)}
            for uid, code in grade.classes.items()
        ]
        return {"student": grade.code, "hours": grade.hours, "classes": taken}

    grades = request.access.grades(_published(term, date)).exclude(student=None)
    return _page(grades, paging, describe)


@api.get("/terms/{int:term}/weeks", response=_responses(list[dates.WeekOut]))
def list_weeks(request: Request, term: Id) -> Any:
    """Which weeks are odd or even, and in which half. It is empty while the term has no dates."""
    calendar = calendar_of(_term(term))
    return [week._asdict() for week in calendar.weeks] if calendar else []


@api.get("/terms/{int:term}/lessons", response=_responses(dates.LessonPage))
def list_lessons(
    request: Request, term: Id, paging: Query[schemas.Paging], asked: Query[dates.Asked]
) -> Any:
    """Lessons on their real dates, each as it was in force then, earliest first."""
    timeline = timeline_of(_term(term))
    if timeline is None:
        raise Http404
    lessons = dates.lessons_asked(timeline, asked, request.access)
    shown = lessons[paging.offset : paging.offset + paging.limit]
    return {"count": len(lessons), "items": list(map(dates.describe, shown))}
