"""How kernels are compiled, and the few primitives that they all share. This is the only file
that uses numba's internals.

Inside a kernel a set of slots is two words, `lo` and `hi`, of `WORD` bits each. The largest week
fills both, sign bits included, so a word is compared with 0 only for equality.
"""

import ast
import hashlib
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
import numpy as np
from numba.core.caching import UserProvidedCacheLocator
from numba.cpython.unsafe.numbers import trailing_zeros
from numba.extending import intrinsic
from numpy.typing import NDArray
from platformdirs import user_cache_path

Array = NDArray[Any]
Function = TypeVar("Function", bound=Callable[..., Any])

WORD = 64
_ONLY_FOR_KERNELS = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}


@cache
def cache_folder() -> Path:
    """The folder of compiled kernels, named after all the sources that a kernel could read. Numba
    does not notice when a callee or a constant in another file changes, and would run old code."""
    root = os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("fagoc-timetable")
    return Path(root) / f"kernels-{numba.__version__}-{sources_digest(Path(__file__).parent)}"


def sources_digest(package: Path) -> str:
    """A hash of the files that hold kernels, and of all that those import from the package, however
    indirectly."""
    sources = {
        _module_name(path.relative_to(package.parent)): path.read_bytes()
        for path in package.rglob("*.py")
    }
    pending = [name for name, text in sources.items() if b"@kernel" in text or b"@inlined" in text]
    reached = set()
    while pending:
        if (name := pending.pop()) in sources and name not in reached:
            reached.add(name)
            pending += _imported_by(sources[name])
    return hashlib.sha256(b"".join(sources[name] for name in sorted(reached))).hexdigest()[:16]


def _module_name(path: Path) -> str:
    return ".".join(path.with_suffix("").parts).removesuffix(".__init__")


def _imported_by(source: bytes) -> Iterator[str]:
    """The names that may be modules, from the imports at the top of a file."""
    for statement in ast.parse(source).body:
        if isinstance(statement, ast.Import):
            yield from (alias.name for alias in statement.names)
        elif isinstance(statement, ast.ImportFrom) and statement.module:
            yield statement.module
            yield from (f"{statement.module}.{alias.name}" for alias in statement.names)


class SharedLocator(UserProvidedCacheLocator):
    """Lets every copy of the sources share one cache, since its folder's name tells them apart."""

    @classmethod
    def get_suitable_cache_subpath(cls, py_file: str) -> str:
        return Path(py_file).parent.name

    def get_source_stamp(self) -> str:
        return cache_folder().name


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL, and may allocate nothing:
    without numba's runtime, passing arrays around costs no reference counting."""
    config = numba.config
    before = config.CACHE_DIR, config.CACHE_LOCATOR_CLASSES
    config.CACHE_DIR = str(cache_folder())
    config.CACHE_LOCATOR_CLASSES = f"{__name__}.SharedLocator,InTreeCacheLocator"
    try:
        return _compile(function, cache=True, nogil=True)
    finally:
        config.CACHE_DIR, config.CACHE_LOCATOR_CLASSES = before


def inlined(function: Function) -> Function:
    """Compile a function that only kernels call, and inline it into its callers."""
    return _compile(function, forceinline=True, **_ONLY_FOR_KERNELS)


def called(function: Function) -> Function:
    """Compile a function that only kernels call, and that is too large to copy into each."""
    return _compile(function, **_ONLY_FOR_KERNELS)


def _compile(function: Callable[..., Any], **options: bool) -> Any:
    """Compile a function so that kernels pass it constants and narrow integers as 64-bit ones.

    Numba would otherwise compile it again for each of those that it is called with, which makes
    the first compile much longer.
    """
    dispatcher = numba.njit(_nrt=False, error_model="numpy", **options)(function)
    as_called = dispatcher.get_call_template

    def with_plain_types(arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
        plain = [numba.types.unliteral(argument) for argument in arguments]
        wide = [numba.int64 if one in (numba.int8, numba.int32) else one for one in plain]
        return as_called(tuple(wide), keywords)

    dispatcher.get_call_template = with_plain_types
    return dispatcher


def records(count: int | tuple[int, ...], dtype: np.dtype[Any]) -> Array:
    """An array of records, with 0 in every field."""
    return np.zeros(count, dtype)


def table(dtype: np.dtype[Any], rows: Sequence[Mapping[str, Any]]) -> Array:
    """An array of records from their fields by name. A field that is left out is 0."""
    array = records(len(rows), dtype)
    for name in {name for row in rows for name in row}:
        array[name] = [row.get(name, 0) for row in rows]
    return array


def record_type(**fields: Any) -> np.dtype[Any]:
    """A record that kernels can read as `record.field`."""
    return np.dtype(list(fields.items()), align=True)


def split(mask: int) -> tuple[int, int]:
    """A set of slots as its two words."""
    hi, lo = divmod(mask, 1 << WORD)
    return _signed(lo), _signed(hi)


def _signed(word: int) -> int:
    return word - (1 << WORD) if word >> (WORD - 1) else word


def words(name: str, mask: int) -> dict[str, int]:
    """A set of slots as the two fields `name_lo` and `name_hi` of a record."""
    lo, hi = split(mask)
    return {f"{name}_lo": lo, f"{name}_hi": hi}


def new_generator(seed: int, stream: int = 0) -> Array:
    """The state for `random_below`, padded so that no two threads share its cache line."""
    return np.random.SeedSequence([seed, stream]).generate_state(16, np.uint64)


@intrinsic  # type: ignore[untyped-decorator]
def popcount(context: Any, word: Any = None) -> Any:
    """The number of bits set, as one processor instruction."""
    return word(word), lambda context, builder, signature, args: builder.ctpop(args[0])


@inlined
def only_if(condition: Any, word: int) -> int:
    """`word if condition else 0`, with no branch. It is for conditions that are a coin toss to
    the processor, where a wrong guess costs more than the work."""
    return word & -int(condition)


@inlined
def size_of(lo: int, hi: int) -> int:
    """How many slots a set has."""
    return popcount(lo) + popcount(hi)


@inlined
def overlap(a_lo: int, a_hi: int, b_lo: int, b_hi: int) -> bool:
    """Whether two sets have a slot in common."""
    return ((a_lo & b_lo) | (a_hi & b_hi)) != 0


@inlined
def first_slot(lo: int, hi: int) -> int:
    return trailing_zeros(lo) if lo else WORD + trailing_zeros(hi)


@inlined
def has_slot(lo: int, hi: int, slot: int) -> bool:
    shifted = lo >> slot if slot < WORD else hi >> (slot - WORD)
    return (shifted & 1) != 0


@inlined
def lesson_words(start: int, length: int) -> tuple[int, int]:
    """The set of `length` slots from `start`."""
    run = (1 << length) - 1
    if start >= WORD:
        return 0, run << (start - WORD)
    return run << start, (run >> (WORD - start) if start + length > WORD else 0)


@inlined
def _random_bits(generator: Array) -> int:
    """31 bits from SplitMix64."""
    generator[0] += np.uint64(0x9E3779B97F4A7C15)
    bits: Any = generator[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64(bits >> np.uint64(33))  # type: ignore[return-value]


@inlined
def random_below(generator: Array, limit: int) -> int:
    """A whole number from 0 to `limit` - 1."""
    return (_random_bits(generator) * limit) >> 31


@inlined
def random_fraction(generator: Array) -> float:
    """A number above 0 and below 1."""
    return (_random_bits(generator) + 0.5) / 2.0**31


@inlined
def shuffle(generator: Array, items: Array, count: int) -> None:
    """Put the first `count` items in random order."""
    for i in range(count - 1, 0, -1):
        j = random_below(generator, i + 1)
        items[i], items[j] = items[j], items[i]
