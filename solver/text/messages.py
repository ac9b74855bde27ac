"""Sentences for people, kept apart from their values so that a caller can translate them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field


def gettext_noop(template: str) -> str:
    """Mark a template for the translation catalogue."""
    return template


@dataclass(frozen=True)
class Message:
    template: str
    """The English text, with `%(name)s` where each value goes."""
    values: Mapping[str, object] = field(default_factory=dict)

    def render(self, translate: Callable[[str], str] = str) -> str:
        values = {name: _render(value, translate) for name, value in self.values.items()}
        return translate(self.template) % values

    def __str__(self) -> str:
        return self.render()


def _render(value: object, translate: Callable[[str], str]) -> str:
    if isinstance(value, Message):
        return value.render(translate)
    if isinstance(value, list | tuple):
        return ", ".join(_render(item, translate) for item in value)
    return str(value)


class InputError(ValueError):
    """Bad input. The message names the place and the cause."""

    def __init__(self, place: str, template: str, **values: object) -> None:
        cause = Message(template, values)
        located = gettext_noop("%(place)s: %(cause)s")
        self.message = Message(located, {"place": place, "cause": cause}) if place else cause
        super().__init__(str(self.message))


def unwritable(path: object, error: OSError) -> InputError:
    return InputError(str(path), "Cannot be written: %(why)s.", why=error.strerror)
