import pickle
from pathlib import Path
from unittest.mock import Mock

import pytest
from django.core.cache import caches
from redis import RedisError

import solver
from courses.db import shared_cache
from courses.db.shared_cache import CachedResult, digest_of_sources
from courses.jobs import queues
from courses.rollover.preview_job import find_preview

OF_A_CLASS_THAT_IS_GONE = b"ccourses.reviewing.classes\nClassSurvey\n)R."


@pytest.mark.parametrize("value", [7, 0, []])
def test_a_result_is_worked_out_once_for_each_state(value):
    work_out = Mock(return_value=value)
    first, again, other = (CachedResult("hours", state, work_out) for state in "aab")
    assert (first.is_ready, first.get()) == (False, value)
    assert (again.is_ready, again.get(), work_out.call_count) == (True, value, 1)
    assert not other.is_ready


def test_a_result_is_worked_out_while_the_server_is_down(monkeypatch):
    for method in ("get", "set", "has_key"):
        monkeypatch.setattr(caches["shared"], method, Mock(side_effect=RedisError))
    result = CachedResult("hours", "a", lambda: 7)
    assert (result.get(), result.is_ready) == (7, False)


def test_no_entry_of_another_release_is_read(monkeypatch):
    with pytest.raises(ModuleNotFoundError):
        pickle.loads(OF_A_CLASS_THAT_IS_GONE)
    server = queues.queue("solve").connection
    with monkeypatch.context() as other_release:
        other_release.setattr(shared_cache, "_SOURCES", "other")
        for key in ("classes:a", "next-term:a"):
            server.set(caches["shared"].make_key(key), OF_A_CLASS_THAT_IS_GONE)
            server.set(f"fagoc:1:{key}", OF_A_CLASS_THAT_IS_GONE)  # as Django would name it
    result = CachedResult("classes", "a", lambda: "new")
    assert (result.is_ready, result.get(), find_preview("a")) == (False, "new", None)


def test_keys_hold_the_digest_of_the_installed_sources():
    assert digest_of_sources(Path(solver.__file__).parents[1]) in caches["shared"].make_key("a")


@pytest.mark.parametrize("package", ["courses", "solver"])
def test_a_changed_or_moved_module_gives_another_digest(tmp_path, package):
    module = tmp_path / package / "rules" / "limits.py"
    module.parent.mkdir(parents=True)
    module.write_text("MOST = 1")
    first = digest_of_sources(tmp_path)
    module.with_suffix(".pyc").write_text("compiled")
    assert digest_of_sources(tmp_path) == first
    module.write_text("MOST = 2")
    changed = digest_of_sources(tmp_path)
    module.rename(module.with_name("bounds.py"))
    assert len({first, changed, digest_of_sources(tmp_path)}) == 3
