import shutil
from pathlib import Path

import pytest

import solver
from solver.jit import sources_digest


@pytest.mark.parametrize(
    ("name", "is_read_by_kernels"),
    [
        ("rules/comfort.py", True),
        ("search/layout.py", True),
        ("search/moves.py", True),
        ("model/week.py", True),
        ("diagnosis/losses.py", False),
    ],
)
def test_kernels_are_compiled_again_when_a_file_that_they_read_changes(
    name, is_read_by_kernels, tmp_path
):
    package = shutil.copytree(Path(solver.__file__).parent, tmp_path / "solver")
    before = sources_digest(package)
    with (package / name).open("a") as file:
        file.write("CHANGED = True\n")
    assert (sources_digest(package) != before) == is_read_by_kernels
