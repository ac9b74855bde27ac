"""A discipline's weekly load, from lessons, credits or the hours of a term."""

import re
from math import ceil
from statistics import median

from django.utils.translation import gettext as _

from courses.importing import values
from courses.importing.changes import Changes
from courses.importing.doubts.term_weeks import ask_weeks
from courses.importing.records.frame import AS_IT_IS, Frame, is_text, text_of
from courses.importing.values import BadValueError, words
from courses.models.curriculum import MAX_LOAD

_MOST_LESSONS = 14
_USUAL_WEEKS = 20
_THOUSANDS = re.compile(r"^([1-9])[.,\s](?=(?!000)\d{3}(?!\d))")
"""As in "1.200", which only an internship's hours can be. "4.000" may be four."""
_NEVER_IN_CLASS = re.compile(
    r"(estagio|internship|atividades? (\w+ )*complementar(es)?)\b|(ead|a distancia|online|on line)$"
)
_SELDOM_IN_CLASS = re.compile(r"tcc\b|trabalho (de conclusao|final|de curso)|monografia|thesis")


def amount(cell: object) -> int | None:
    """Of "60 h/a" or "4 créditos". Anything else is left for the plan to refuse."""
    text = re.sub(r"(?i)\s*(cr|cr[eé]d(itos?)?|credits?|hs|ha|h\.a|h/r|h/s)\.?$", "", text_of(cell))
    try:
        return values.number(_THOUSANDS.sub(r"\1", text))
    except BadValueError:
        return None


class Loads:
    """Rewrites a frame's `load` in lessons a week, and says which of them take no slot."""

    def __init__(self, plan: Changes, frame: Frame, is_new: list[bool]) -> None:
        self.plan, self.frame, self.is_new = plan, frame, is_new
        self._add_theory_and_practice()
        self.loads = list(map(amount, frame["load"]))
        self.hours = list(map(amount, frame["term_hours"]))
        self.no_slot = self._without_a_slot()
        in_class = [
            n for n, no_slot in zip(self.loads, self.no_slot, strict=True) if n and not no_slot
        ]
        self.divisor = 1
        """Of the loads. The plan divides them, and whatever else is given in their unit."""
        is_weekly = frame.roles.get("load") in ("weekly", "credits") or "unscheduled_hours" in frame
        if not is_weekly and any(is_new) and max(in_class, default=0) > _MOST_LESSONS:
            plan.weeks = plan.weeks or ask_weeks(plan.questions, in_class)
            self.divisor = plan.weeks or 1
        elif any(self.no_slot) and max(in_class, default=0) <= _MOST_LESSONS:
            plan.weeks = plan.weeks or 1  # a long internship casts no doubt on the other loads

    @property
    def weeks(self) -> int:
        """The hours of a term that make one lesson a week, as the file itself shows."""
        pairs = zip(self.hours, self.loads, strict=True)
        ratios = [hours / load for hours, load in pairs if hours and load and hours > load]
        return self.divisor if self.divisor > 1 else round(median(ratios or [_USUAL_WEEKS]))

    def in_the_loads_unit(self, hours: int, credits: int) -> int:
        return max(ceil(hours / self.weeks), credits) * self.divisor

    def settle(self) -> None:
        frame = self.frame
        for row, (load, hours) in enumerate(zip(self.loads, self.hours, strict=True)):
            if not load and hours and not (load is None and is_text(frame["load"][row])):
                load = self._weekly(hours)
            elif load and self.no_slot[row] and (self.divisor > 1 or load > 2 * _USUAL_WEEKS):
                load = self._weekly(load) * self.divisor
            if load is None:
                continue
            frame.put("load", row, load)
            if self.no_slot[row]:
                frame.put("unscheduled_hours", row, load)
            elif distance := amount(frame["distance"][row]) if "distance" in frame else None:
                is_for_the_term = self.divisor > 1 or distance > load
                weekly = self._weekly(distance) * self.divisor if is_for_the_term else distance
                frame.put("unscheduled_hours", row, min(weekly, load))

    def _weekly(self, hours: int) -> int:
        lessons = min(max(round(hours / self.weeks), 1), MAX_LOAD)
        if hours % self.weeks:
            text = _(
                "Hours of a term were rounded to whole lessons a week: %(hours)s to %(lessons)s."
            )
            self.plan.note(text % {"hours": hours, "lessons": lessons})
        return lessons

    def _add_theory_and_practice(self) -> None:
        frame = self.frame
        given = [name for name in ("theory", "practice") if name in frame]
        if "load" in frame or not given:
            return
        given += ["distance"] * ("distance" in frame)
        totals = []
        for cells in zip(*(frame[name] for name in given), strict=True):
            unreadable = [cell for cell in cells if text_of(cell) and amount(cell) is None]
            totals.append(unreadable[0] if unreadable else sum(amount(c) or 0 for c in cells))
        frame["load"] = totals
        frame.titles["load"] = " + ".join(frame.titles[name] for name in given)

    def _without_a_slot(self) -> list[bool]:
        """The new disciplines that look like internships, if the user agrees."""
        frame, found = self.frame, []
        if "unscheduled_hours" in frame:
            return [False] * len(frame)
        has_lessons = frame.roles.get("load") == "weekly"
        kinds = zip(frame["name"], frame["nature"], frame["modality"], frame["period"], strict=True)
        for row, cells in enumerate(kinds):
            said, load = [words(cell) for cell in cells if cell is not AS_IT_IS], self.loads[row]
            never = any(map(_NEVER_IN_CLASS.match, said)) and not (has_lessons and load)
            is_in_hours = frame.roles.get("load") == "hours"
            seldom = is_in_hours and any(map(_SELDOM_IN_CLASS.match, said)) and (load or 0) > 80
            has_only_hours = not load and bool(self.hours[row])
            found.append(self.is_new[row] and (never or seldom or has_only_hours))
        if not any(found):
            return found
        names = [name for name, is_one in zip(frame.texts("name"), found, strict=True) if is_one]
        text = _("These look like internships or other work outside class: %(names)s. Are they?")
        answer = self.plan.questions.ask(
            f"no-slot:{frame.name}",
            text % {"names": ", ".join(names[:6]) + "…" * (len(names) > 6)},
            {
                "yes": _("Yes: they count as hours and take no slot"),
                "no": _("No: they meet in class"),
            },
            "yes",
            rows=len(names),
            is_remembered=False,
        )
        return found if answer == "yes" else [False] * len(frame)
