"""A table of disciplines, with the curriculum, electives and offerings that it also shows."""

from django.utils.translation import gettext as _

from courses.importing import values
from courses.importing.changes import Changes, Fault, Source
from courses.importing.doubts.near_names import near_names
from courses.importing.phrases.requisites import listed, requisites
from courses.importing.records import curricula, whole_file
from courses.importing.records.evidence import is_like_a_code
from courses.importing.records.frame import AS_IT_IS, Frame, is_text, text_of
from courses.importing.records.known import Known, code_and_name
from courses.importing.records.loads import Loads
from courses.importing.records.offerings import drop_halves_of_the_year, offered_in
from courses.importing.records.professors import teachers_in
from courses.importing.values import BadValueError, words


def new_courses(plan: Changes, known: Known, frame: Frame) -> list[Source]:
    """A course's list of disciplines is often the first file of a new installation."""
    sources = []
    for written, number in dict(zip(frame.texts("course"), frame.numbers, strict=True)).items():
        if not written or known.courses.find(written) or known.courses.named(written):
            continue
        if near_names(written, known.courses.names).candidates or code_and_name(written):
            continue  # the plan asks which one is meant
        answer = plan.questions.ask(
            f"new-course:{words(written)}",
            _("There is no course “%(name)s”. Is it to be created?") % {"name": written},
            {"yes": _("Yes"), "no": _("No")},
            "yes",
            is_remembered=False,
        )
        if answer == "yes":
            code = written if is_like_a_code(written) else known.courses.make_up(written)
            known.courses.add(code, written)
            cells = {"code": [code], "name": [written]}
            sources += Frame(frame.name, [number], cells).sources("courses")
    return sources


def name_disciplines(
    plan: Changes, known: Known, frame: Frame, around: whole_file.Surroundings
) -> Frame:
    """Give each row a course and a code. It is done for all of a file's sheets before any is read,
    since a prerequisite may be on a later one."""
    frame = curricula.without_placeholders(frame)
    if "code" not in frame or "name" not in frame:
        _split_codes_from_names(frame)
    register = known.disciplines
    is_new = [
        not (register.coded(code) if code else register.named(name))
        for code, name in zip(frame.texts("code"), frame.texts("name"), strict=True)
    ]
    whole_file.settle_course(plan, known, frame, around, is_new)
    rows = zip(frame.texts("code"), frame.texts("name"), frame.texts("course"), strict=True)
    for row, (code, name, course) in enumerate(rows):
        if code:
            register.add(register.coded(code) or code, name)
        elif name:
            frame.put("code", row, _code_for(plan, known, name, known.courses.find(course)))
    return frame


def _split_codes_from_names(frame: Frame) -> None:
    given = "name" if "name" in frame else "code"
    pairs = [code_and_name(text) for text in frame.texts(given)]
    if 2 * sum(map(bool, pairs)) > len(pairs):
        texts = frame.texts(given)
        frame["code"] = [pair[0] if pair else "" for pair in pairs]
        frame["name"] = [pair[1] if pair else text for pair, text in zip(pairs, texts, strict=True)]


def _code_for(plan: Changes, known: Known, name: str, course: str | None) -> str:
    """Two courses may each have their own "Cálculo I"."""
    for code in known.disciplines.named(name):
        if course is None or known.course_of(code) in (course, None):
            return code
    code = known.disciplines.make_up(name)
    known.made_up[code] = course
    text = _("Disciplines with no code were given one from their names, such as %(code)s.")
    plan.note(text % {"code": code})
    return code


def read_disciplines(
    plan: Changes, known: Known, frame: Frame, around: whole_file.Surroundings
) -> list[Source]:
    codes = [known.disciplines.coded(code) or code for code in frame.texts("code")]
    is_new = [code not in known.homes for code in codes]
    if "curriculum" not in frame:
        drop_halves_of_the_year(plan, known, frame, codes, {})
    loads = Loads(plan, frame, is_new)
    is_elective = curricula.settle_electives(plan, known, frame, loads.no_slot)
    whole_file.settle_period(plan, frame, is_new)
    loads.settle()
    _read_requisites(plan, known, frame, loads)
    planned = frame.view(
        course="course", curriculum="curriculum", discipline="code", period="period"
    )
    sources = curricula.planned_in(plan, known, planned, is_elective)
    if "capacity" in frame or "group" in frame:
        sources += offered_in(frame)
    sources += teachers_in(plan, known, frame, codes)
    if "curriculum" in frame or "group" in frame or "professor_name" in frame:
        frame = _once_each(known, frame, codes)
    return frame.sources("disciplines") + sources


def _once_each(known: Known, frame: Frame, codes: list[str]) -> Frame:
    """A discipline may be in several curricula, and belongs to the course that had it first."""
    homes = {code: course for code, (course, _period) in known.homes.items() if course}
    firsts: dict[str, tuple[str, ...]] = {}
    wanted = []
    places = zip(*(frame.texts(name) for name in ("course", "curriculum", "group")), strict=True)
    for row, (code, place) in enumerate(zip(codes, places, strict=True)):
        wanted.append(not code or firsts.setdefault(code, place) == place)
        course = known.courses.find(place[0])
        if "curriculum" in frame and course and homes.get(code, course) != course:
            frame.put("course", row, AS_IT_IS)
            frame.put("period", row, AS_IT_IS)
    return frame.only(wanted)


def _read_requisites(plan: Changes, known: Known, frame: Frame, loads: Loads) -> None:
    courses = dict(zip(frame.texts("code"), frame.texts("course"), strict=True))
    has_alternatives = "alternative_prerequisites" in frame
    for row, course in enumerate(frame.texts("course")):

        def find(text: str, course: str = course) -> str | None:
            """Of two with one name, it is the one in the same course."""
            own = [code for code in known.disciplines.named(text) if courses.get(code) == course]
            return known.disciplines.find(text) or (own[0] if len(own) == 1 else None)

        for name in ("corequisites", "equivalents"):
            if name in frame and is_text(cell := frame[name][row]):
                frame.put(name, row, listed(_written(cell), find))
        if "prerequisites" not in frame or not is_text(cell := frame["prerequisites"][row]):
            continue
        try:
            needs = requisites(_written(cell), find)
        except BadValueError as error:
            plan.report(
                Fault(frame.name, frame.numbers[row], frame.titles["prerequisites"], str(error))
            )
            frame.put("prerequisites", row, "")
            continue
        frame.put("prerequisites", row, needs.all_of)
        if needs.one_of_each and not (
            has_alternatives and text_of(frame["alternative_prerequisites"][row])
        ):
            frame.put("alternative_prerequisites", row, needs.one_of_each)
        if needs.hours or needs.credits:
            frame.put("min_hours", row, loads.in_the_loads_unit(needs.hours, needs.credits))
            if needs.hours:
                text = _(
                    "Hours to pass first were divided by %(weeks)s weeks, to count as loads do."
                )
                plan.note(text % {"weeks": loads.weeks})


def _written(cell: object) -> str:
    """The lines of a cell are kept, since each may hold one discipline."""
    return cell.strip() if isinstance(cell, str) else values.tidy(cell)
