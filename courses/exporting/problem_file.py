"""A term as a problem file, which `solve` and `import_problem` read."""

import gzip
import json
from dataclasses import replace

from courses.models import Term, Version
from courses.models.times_and_breaks import Clock
from courses.problem.term_data import term_data
from solver.files import problem_document
from solver.model import DEFAULT_WEIGHTS, Week


def problem_file(term: Term, compress: bool = False) -> bytes:
    problem = term_data(term).problem
    has_clock_times = _writes_clock_times(term, problem.week)
    if term.ignores_long_waits and not has_clock_times:
        # With no clock times no wait is long, so the file need not turn that weight off.
        weights = replace(problem.weights, long_waits=DEFAULT_WEIGHTS.long_waits)
        problem = replace(problem, weights=weights)
    document = problem_document(problem)
    if has_clock_times:
        document["semana"]["relogio"] = term.clock.to_json()["times"]
    else:
        document["semana"].pop("relogio", None)
    content = json.dumps(document, ensure_ascii=False).encode()
    return gzip.compress(content) if compress else content


def _writes_clock_times(term: Term, week: Week) -> bool:
    """Whether the file gives the week's clock times, as `relogio`.

    It does where they are read: by the rest between days, or by long waits that count. On a day too
    short for long waits, it also gives an imported timetable's unusual times, which a reader would
    otherwise take for the usual ones. Any other term keeps the file that an earlier release wrote.
    """
    if week.rest_hours:
        return True
    if week.has_long_waits:
        return not term.ignores_long_waits
    is_unusual = term.clock.times != Clock.of(replace(week, clock=())).times
    return is_unusual and term.versions.filter(origin=Version.Origin.IMPORTED).exists()
