"""A term as a problem file, which `solve` and `import_problem` read."""

import gzip
import json
from dataclasses import replace

from courses.models import Term, Version
from courses.models.clock import Clock
from courses.problem.term_data import term_data
from solver.files import problem_document
from solver.model import DEFAULT_WEIGHTS, Problem


def problem_file(term: Term, compress: bool = False) -> bytes:
    problem = term_data(term).problem
    if term.ignores_long_waits and not problem.week.rest_hours:
        problem = _without_a_clock(problem)
    document = problem_document(problem)
    if problem.week.clock and _needs_its_times(term):
        document["semana"]["relogio"] = term.clock.to_json()["times"]
    content = json.dumps(document, ensure_ascii=False).encode()
    return gzip.compress(content) if compress else content


def _needs_its_times(term: Term) -> bool:
    """No rule may read the times of an imported timetable, but whoever compares the export with
    that file would otherwise take them for the usual ones. Other terms' files stay as they were."""
    usual = Clock.of(replace(term.clock.week, clock=())).times
    imported = term.versions.filter(origin=Version.Origin.IMPORTED)
    return term.clock.times != usual and imported.exists()


def _without_a_clock(problem: Problem) -> Problem:
    """With no clock times no wait is long, whatever its weight. So this is the same problem, in
    the file that the term was imported from or that an earlier release wrote."""
    weights = replace(problem.weights, long_waits=DEFAULT_WEIGHTS.long_waits)
    return replace(problem, week=replace(problem.week, clock=()), weights=weights)
