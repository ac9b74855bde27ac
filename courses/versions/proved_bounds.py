"""A version's bound, with what it was proved for. A run's proof can be far tighter than the bound
that is quick to find again, so it is used for as long as its premises hold."""

from typing import Any

from courses.models import Version
from courses.problem.term_data import TermData
from solver.files import Premises, Reach


def _proof_of(bound: int, data: TermData) -> dict[str, Any]:
    digest, restrictions, reach = data.premises
    proof = {"bound": bound, "data": digest, "restrictions": sorted(restrictions)}
    if reach:
        proof["reach"] = reach._asdict() | {"pinned_professors": sorted(reach.pinned_professors)}
    return proof


def _premises_of(proof: dict[str, Any]) -> Premises:
    reach = None
    if stored := proof.get("reach"):
        reach = Reach(stored["data"], frozenset(stored["pinned_professors"]), stored["slots"])
    return Premises(proof["data"], frozenset(proof["restrictions"]), reach)


def best_proof(data: TermData, bound: int) -> dict[str, Any]:
    """The tightest proof for today's data: of the given `bound`, or one that a version has stored.
    A tie goes to the proof that rests on the fewest pins, since it outlives unpinning."""
    versions = Version.objects.filter(term=data.term_id)
    stored = [proof for proof in versions.values_list("proof", flat=True) if proof]
    valid = [proof for proof in stored if data.premises.imply(_premises_of(proof))]
    new = _proof_of(bound, data)
    if any(_lapsed_for_new_times(proof, new) for proof in stored) and bound == data.bound:
        new["is_stopgap"] = True
    return min([*valid, new], key=lambda proof: (proof["bound"], len(proof["restrictions"])))


def _lapsed_for_new_times(old: dict[str, Any], new: dict[str, Any]) -> bool:
    """Whether a tighter proof was for the same data, but for the times that classes could have."""
    if "reach" not in old or "reach" not in new:
        return False
    return old["bound"] < new["bound"] and old["reach"]["data"] == new["reach"]["data"]


def has_stopgap_bound(version: Version) -> bool:
    """Whether its bound is only the quick one, in the place of a tighter one that has lapsed."""
    return bool(version.proof and version.proof.get("is_stopgap"))


def record_missing_proof(version: Version, data: TermData) -> None:
    """Give a proof to a version that was stored with a bound alone. That is possible only while it
    is up to date, since its premises are then today's."""
    if not version.proof and version.bound is not None and version.revision == data.revision:
        version.proof = _proof_of(version.bound, data)
        version.save(update_fields=["proof"])
