"""A version's bound, with what it was proved for. A run's proof can be far tighter than the bound
that is quick to find again, so it is used for as long as its premises hold."""

from typing import Any

from courses.models import Version
from courses.scheduling.loading import TermData
from solver.files import Premises


def _proof_of(bound: int, data: TermData) -> dict[str, Any]:
    premises = data.premises
    return {"bound": bound, "data": premises.data, "restrictions": sorted(premises.restrictions)}


def best_proof(data: TermData, bound: int) -> dict[str, Any]:
    """`bound` holds for today's data, and one of the term's versions may have a tighter one that
    does too. Of equals, the one that rests on the fewest pins wins: it outlives unpinning."""
    stored = Version.objects.filter(term=data.term_id).values_list("proof", flat=True)
    valid = [
        proof
        for proof in stored
        if proof and data.premises.imply(Premises(proof["data"], frozenset(proof["restrictions"])))
    ]
    return min(
        [*valid, _proof_of(bound, data)],
        key=lambda proof: (proof["bound"], len(proof["restrictions"])),
    )


def record_missing_proof(version: Version, data: TermData) -> None:
    """A version may have been stored with a bound alone. While it is up to date, its premises are
    today's."""
    if not version.proof and version.bound is not None and version.revision == data.revision:
        version.proof = _proof_of(version.bound, data)
        version.save(update_fields=["proof"])
