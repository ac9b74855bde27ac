"""What calendar programs need of a feed, and what the page promises of one."""

from django.urls import reverse

from tests.support.dated import account, feed_of


def test_the_time_zone_comes_before_the_events_that_name_it(dated):
    first, *others = [component.name for component in feed_of("S").subcomponents]
    assert (first, set(others)) == ("VTIMEZONE", {"VEVENT"})


def test_the_page_says_that_a_subscribed_calendar_can_be_a_day_behind(dated, login):
    client = login(account("S"))
    with_address = client.get(reverse("my-week")).text
    without = client.post(reverse("renew-feed"), {"revoke": "on"}, follow=True).text
    for page in (with_address, without):
        assert "can take a day to show a change" in page
        assert "stays up to date" not in page
