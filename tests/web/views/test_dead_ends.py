"""A page offers only what its reader may do, and says when an action came to nothing."""

from django.urls import reverse

from courses.jobs.stopping_searches import request_stop


def test_the_next_term_is_offered_only_to_whoever_may_make_it(cast, login):
    link, terms = reverse("next-term"), reverse("term-list")
    assert link in login(cast.admin).get(terms).text
    assert link not in login(cast.coordinator).get(terms).text


def test_home_says_that_a_run_was_stopped_before_its_first_timetable(term, admin, login):
    request_stop(term.runs.create(author=admin, settings={}))
    assert "stopped before it had found a timetable" in login(admin).get(reverse("home")).text
