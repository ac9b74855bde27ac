"""Filters that every template has."""

from django import template

from courses import wording
from courses.stored_messages import say

register = template.Library()
register.filter("say", say)
register.filter("verdict", wording.verdict)


@register.filter
def number(value: int | None) -> str:
    return "—" if value is None else wording.number(value)


@register.filter
def signed(value: int) -> str:
    return ("+" if value > 0 else "−" if value < 0 else "") + wording.number(abs(value))
