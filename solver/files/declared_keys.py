"""Read and write the fields that declare their key with `solver.model.file_keys.file_key`."""

from dataclasses import MISSING
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin

from solver.files.document import Node
from solver.model import Ids, period_number
from solver.model.file_keys import FileKey, keyed_fields


def read_declared(record_type: type, node: Node) -> dict[str, Any]:
    """The arguments for a record's declared fields. An absent key leaves the field's default."""
    return {
        field.name: _read(node, key, _without_none(field.type))
        for field, key in keyed_fields(record_type)
        if node.has(key.name) or field.default is MISSING
    }


def write_declared(record: Any) -> dict[str, object]:
    """The keys of a record's declared fields. One at its default is left out, so a new field does
    not change the file of a college that does not use it."""
    record_type: type = type(record)
    written = {}
    for field, key in keyed_fields(record_type):
        value = getattr(record, field.name)
        if value != field.default:
            written[key.name] = _as_json(value)
    return written


def _read(node: Node, key: FileKey, value_type: Any) -> object:
    if key.is_period:
        return period_number(node.label(key.name))
    if value_type is int:
        return node.number(key.name, least=key.least, most=key.most)
    if value_type is bool:
        return node.flag(key.name)
    if value_type is str:
        return node.label(key.name) or None
    if value_type == Ids:
        return node.ids(key.name)
    if value_type == tuple[int, ...]:
        return tuple(node.numbers(key.name, key.least, key.most))
    if get_origin(value_type) is Literal:
        return node.choice(key.name, get_args(value_type))
    raise TypeError(f"The key {key.name} has a type that no reader knows: {value_type}.")


def _without_none(annotation: Any) -> Any:
    """The type without None: `int` for `int | None`."""
    if get_origin(annotation) not in (Union, UnionType):
        return annotation
    (value_type,) = set(get_args(annotation)) - {NoneType}
    return value_type


def _as_json(value: object) -> object:
    if isinstance(value, frozenset):
        return sorted(value)
    return list(value) if isinstance(value, tuple) else value
