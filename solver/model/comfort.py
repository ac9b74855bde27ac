"""The weights of the comfort terms, and their counts in a timetable."""

from dataclasses import dataclass, field, fields

from solver.model.file_keys import file_key


@dataclass(frozen=True)
class Comfort:
    """One number for each comfort term: a weight, or a count.

    Each key is that of the term's weight, in the problem file's `conforto`.
    """

    disliked_slots: int = field(default=0, metadata=file_key("horariosIndesejados"))
    cohort_holes: int = field(default=0, metadata=file_key("janelasDaTurma"))
    cohort_days: int = field(default=0, metadata=file_key("diasDaTurma"))
    full_evenings: int = field(default=0, metadata=file_key("noitesInteiras"))
    professor_holes: int = field(default=0, metadata=file_key("janelasDoProfessor"))
    professor_days: int = field(default=0, metadata=file_key("diasDoProfessor"))
    professor_disliked: int = field(default=0, metadata=file_key("indesejadosDoProfessor"))
    professor_unpreferred: int = field(default=0, metadata=file_key("foraDosPreferidos"))
    unpreferred_disciplines: int = field(default=0, metadata=file_key("disciplinasNaoPreferidas"))
    placeholders: int = field(default=0, metadata=file_key("aContratar"))
    long_waits: int = field(default=0, metadata=file_key("tardesOciosas"))
    room_changes: int = field(default=0, metadata=file_key("trocasDeSala"))
    oversized_rooms: int = field(default=0, metadata=file_key("salasGrandesDemais"))

    def cost(self, weights: "Comfort") -> int:
        return sum(getattr(self, name) * getattr(weights, name) for name in _NAMES)


_NAMES = tuple(term.name for term in fields(Comfort))
MAX_WEIGHT = 1000
DEFAULT_WEIGHTS = Comfort(
    disliked_slots=5,
    cohort_holes=4,
    cohort_days=2,
    full_evenings=2,
    professor_holes=2,
    professor_days=3,
    professor_disliked=3,
    professor_unpreferred=1,
    unpreferred_disciplines=2,
    placeholders=100,
    long_waits=6,
    room_changes=1,
    oversized_rooms=2,
)
