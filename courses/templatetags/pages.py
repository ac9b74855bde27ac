"""Filters that every template has."""

from django import template

from courses.display import labels
from courses.display.stored_messages import say

register = template.Library()
register.filter("say", say)
register.filter("verdict", labels.verdict)
register.filter("signed", labels.signed)


@register.filter
def number(value: int | None) -> str:
    return "—" if value is None else labels.number(value)
