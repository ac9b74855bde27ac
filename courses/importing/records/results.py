"""Students' results, in which the rows of a discipline's parts count for the whole."""

from collections import defaultdict

from django.utils.translation import gettext as _

from courses.importing import vocabulary
from courses.importing.changes import Changes, Source
from courses.importing.records.evidence import reads
from courses.importing.records.frame import Frame, text_of
from courses.importing.records.known import Known


def read_results(plan: Changes, known: Known, frame: Frame) -> list[Source]:
    if frame.roles.get("student") == "student_name":
        found = {name: known.students.find(name) for name in set(frame.texts("student"))}
        frame["student"] = [found[name] or name for name in frame.texts("student")]
    if "outcome" in frame and "" in frame["outcome"] and any(frame["outcome"]):
        text = _("Rows whose result is empty were left out: %(count)s.")
        plan.note(text % {"count": frame["outcome"].count("")})
        frame = frame.only([cell != "" for cell in frame["outcome"]])
    if "discipline" in frame and ("part" in frame or known.wholes):
        frame = _as_wholes(plan, known, frame)
    return frame.sources("history")


def _as_wholes(plan: Changes, known: Known, frame: Frame) -> Frame:
    """Of several rows a pass counts, which is right for attempts and wrong for parts."""
    codes = {cell: known.disciplines.find(cell) for cell in set(frame["discipline"])}
    wholes = {cell: known.wholes[code] for cell, code in codes.items() if code in known.wholes}
    if not wholes and "part" not in frame:
        return frame
    divided = set(known.wholes.values())
    parts: dict[tuple[str, str], dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    students, labels, disciplines = frame["student"], frame["part"], frame["discipline"]
    for row, cell in enumerate(disciplines):
        whole = wholes.get(cell) or codes[cell]
        if whole and (whole in divided or "part" in frame):
            part = text_of(labels[row]) or codes[cell] or ""
            parts[text_of(students[row]), whole][part].append(row)
            disciplines[row] = whole
    if wholes:
        plan.note(_("Results in a part of a discipline count for the whole."))
    wanted = [True] * len(frame)
    for rows_by_part in parts.values():
        for row in _overruled(plan, frame, list(rows_by_part.values())):
            wanted[row] = False
    return frame.only(wanted)


def _overruled(plan: Changes, frame: Frame, parts: list[list[int]]) -> list[int]:
    """The rows of the parts that were passed, if another part was not."""

    def is_passed(row: int) -> bool:
        cell = frame["outcome"][row]
        return reads(vocabulary.outcome)(cell) and vocabulary.outcome(cell) in (
            "passed",
            "exempted",
        )

    passed = [rows for rows in parts if any(map(is_passed, rows))]
    if len(passed) in (0, len(parts)):
        return []
    answer = plan.questions.ask(
        "parts",
        _("Some students passed one part of a discipline and not another. What counts?"),
        {"all": _("They must pass every part"), "any": _("One part is enough")},
        "all",
        rows=1,
    )
    return [row for rows in passed for row in rows] if answer == "all" else []
