"""The solver's sentences as JSON, so that each reader gets them in their own language."""

from typing import Any

from django.utils.translation import gettext

from solver.text import Message


def pack(value: object) -> Any:
    """A message, with the messages inside it, as values that JSON can hold."""
    if isinstance(value, Message):
        return {"template": value.template, "values": {k: pack(v) for k, v in value.values.items()}}
    if isinstance(value, list | tuple):
        return [pack(item) for item in value]
    return value if value is None or isinstance(value, int) else str(value)


def unpack(value: Any) -> Any:
    if isinstance(value, dict):
        return Message(value["template"], {k: unpack(v) for k, v in value["values"].items()})
    return [unpack(item) for item in value] if isinstance(value, list) else value


def say(message: Message | dict[str, Any] | str | None) -> str:
    """A message, packed or not, in the reader's language. Plain text is left as it is."""
    if isinstance(message, str):
        return message
    return unpack(message).render(gettext) if message else ""
