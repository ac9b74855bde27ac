import shutil
from pathlib import Path

import pytest

import solver
from solver.jit import cache_folder, sources_digest
from solver.search.annealing import anneal
from solver.warmup import is_compiled


@pytest.mark.parametrize(
    ("name", "is_read_by_kernels"),
    [
        ("jit.py", True),
        ("search/encoding/arrays.py", True),
        ("search/moves/swapping.py", True),
        ("grades/best_grade.py", True),
        ("rules/hard/contract.py", False),
        ("model/records.py", False),
        ("diagnosis/lost_hours/missing_disciplines.py", False),
    ],
)
def test_kernels_are_compiled_again_when_a_file_that_they_read_changes(
    name, is_read_by_kernels, tmp_path
):
    package = shutil.copytree(Path(solver.__file__).parent, tmp_path / "solver")
    before = sources_digest(package)
    (package / name).write_text((package / name).read_text() + "CHANGED = True\n")
    assert (sources_digest(package) != before) == is_read_by_kernels


def test_a_file_that_a_kernel_reads_through_a_package_counts_too(tmp_path):
    (inner := tmp_path / "solver" / "inner").mkdir(parents=True)
    (inner.parent / "loop.py").write_text(
        "from solver.inner import LIMIT\n@kernel\ndef loop(): ..."
    )
    (inner / "__init__.py").write_text("from solver.inner.limits import LIMIT")
    digests = set()
    for limit in (1, 2):
        (inner / "limits.py").write_text(f"LIMIT = {limit}")
        digests.add(sources_digest(inner.parent))
    assert len(digests) == 2


def test_numba_files_the_kernels_in_the_folder_named_after_their_sources():
    """This rests on numba's internals, which a new version may change."""
    assert Path(anneal.stats.cache_path).parent == cache_folder()
    assert is_compiled()
