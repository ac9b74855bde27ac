"""A term as a problem file, which `solve` and `import_problem` read."""

import gzip
import json
from dataclasses import replace

from courses.models import Term
from courses.scheduling.loading import term_data
from solver.files import problem_document
from solver.model import DEFAULT_WEIGHTS, Problem


def problem_file(term: Term, compress: bool = False) -> bytes:
    problem = term_data(term).problem
    if term.ignores_long_waits and not problem.week.rest_hours:
        problem = _without_a_clock(problem)
    content = json.dumps(problem_document(problem), ensure_ascii=False).encode()
    return gzip.compress(content) if compress else content


def _without_a_clock(problem: Problem) -> Problem:
    """With no clock times no wait is long, whatever its weight. So this is the same problem, in
    the file that the term was imported from or that an earlier release wrote."""
    weights = replace(problem.weights, long_waits=DEFAULT_WEIGHTS.long_waits)
    return replace(problem, week=replace(problem.week, clock=()), weights=weights)
