import gc
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from solver.settings import Engine
from solver.warmup import warm_up, warm_up_choices, warm_up_seats

TESTS = Path(__file__).resolve().parent
SLOW_FOLDERS = [TESTS / "system", TESTS / "browser"]

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
gc.set_threshold(50_000)  # as the command line does


def compile_kernels():
    for engine in Engine:
        warm_up(engine)
    warm_up_seats()
    for seats in (False, True):
        warm_up_choices(seats)


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_setupnodes():
    """Before the workers start, or each would compile them."""
    compile_kernels()


@pytest.fixture(scope="session", autouse=True)
def compiled_kernels():
    """Once, so that the processes that tests start find them in the cache."""
    compile_kernels()
    gc.freeze()  # all that is loaded by now stays, and need not be searched for garbage again


def pytest_addoption(parser):
    parser.addoption("--slow", action="store_true", help="also run the system and browser tests")


@pytest.hookimpl(tryfirst=True)  # so that `-m slow` sees the marks
def pytest_collection_modifyitems(config, items):
    """Leave the slow tests out, unless they were asked for by the flag or by their path."""
    for item in items:
        if is_inside(item.path.resolve(), SLOW_FOLDERS):
            item.add_marker(pytest.mark.slow)
    if config.getoption("slow"):
        return
    arguments = [config.invocation_params.dir / name.partition("::")[0] for name in config.args]
    named = [path.resolve() for path in arguments if not TESTS.is_relative_to(path.resolve())]
    wanted, left_out = [], []
    for item in items:
        is_wanted = not item.get_closest_marker("slow") or is_inside(item.path.resolve(), named)
        (wanted if is_wanted else left_out).append(item)
    items[:] = wanted
    config.hook.pytest_deselected(items=left_out)


def is_inside(path, places):
    return any(path.is_relative_to(place) for place in places)


def pytest_terminal_summary(terminalreporter, config):
    if not config.getoption("slow") and not config.getoption("file_or_dir"):
        line = "The slow tests were not run. Run them with scripts/test --slow."
        terminalreporter.write_line(line, yellow=True)
