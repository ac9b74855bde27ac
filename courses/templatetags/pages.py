"""Filters and tags that every template has."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from django import template
from django.template import RequestContext
from django.template.defaulttags import CsrfTokenNode
from django.utils.html import format_html

from courses.accounts.permissions import SHOWN_TERM
from courses.dates.today_and_this_week import Today
from courses.display import wording
from courses.display.master_grid import card_text
from courses.display.short_names import short_name, short_title, tiny_title
from courses.display.stored_messages import say
from courses.models import ScheduledClass, Version
from courses.models.times_and_breaks import short_day_name

register = template.Library()
register.filter("say", say)
register.filter("signed", wording.signed)
register.filter("card_text", card_text)
register.filter("seats", wording.seats)
register.filter("short_date", wording.short_date)
register.filter("short_half", wording.short_half)
register.filter("short_name", short_name)
register.filter("short_title", short_title)
register.filter("tiny_title", tiny_title)
register.filter("size", wording.class_size)


@register.simple_tag(takes_context=True)
def hidden_fields(context: RequestContext) -> str:
    """Write what every form that posts must hold: the CSRF token, and its page's term."""
    token, term = CsrfTokenNode().render(context), getattr(context.request, "term", None)
    if term is None:
        return token
    return format_html('{}<input type="hidden" name="{}" value="{}">', token, SHOWN_TERM, term.pk)


@register.filter
def number(value: int | None) -> str:
    return "—" if value is None else wording.number(value)


@register.filter
def digits(value: int) -> str:
    """Write a row's number as two classes of `week.css`, which would otherwise need 128."""
    return f"tens-{value // 10} ones-{value % 10}"


@register.filter
def weekday(day: date) -> str:
    return short_day_name(day.weekday())


@register.filter
def at(texts: Mapping[Any, str] | None, key: object) -> str:
    """Look a text up by its key. A missing one is empty."""
    return texts.get(key, "") if texts else ""


@register.filter
def minus(value: int, other: int) -> int:
    return value - other


@register.filter
def times(item: ScheduledClass, version: Version) -> str:
    return wording.times_of(version.clock, item)


@register.filter
def days_after(day: int, today: Today) -> int:
    """Count the days from today to a weekday. On a holiday, today's comes only next week."""
    return (day - today.weekday) % 7 or (7 if today.is_holiday else 0)
