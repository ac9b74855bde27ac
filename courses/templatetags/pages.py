"""Filters that every template has."""

from django import template

from courses.display import labels
from courses.display.stored_messages import say

register = template.Library()
register.filter("say", say)
register.filter("verdict", labels.verdict)


@register.filter
def number(value: int | None) -> str:
    return "—" if value is None else labels.number(value)


@register.filter
def signed(value: int) -> str:
    return ("+" if value > 0 else "−" if value < 0 else "") + labels.number(abs(value))
