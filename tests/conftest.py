import pytest
from hypothesis import HealthCheck, settings

from solver.settings import Engine
from solver.warmup import warm_up

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def compiled_kernels():
    """Once, so that the processes that tests start find them in the cache."""
    for engine in Engine:
        warm_up(engine)
