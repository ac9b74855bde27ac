"""A term as a problem file, which `solve` and `import_problem` read."""

import gzip
import json

from courses.models import Term
from courses.scheduling.loading import term_data
from solver.files import problem_document


def problem_file(term: Term, compress: bool = False) -> bytes:
    content = json.dumps(problem_document(term_data(term).problem), ensure_ascii=False).encode()
    return gzip.compress(content) if compress else content
