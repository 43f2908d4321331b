"""Dataclasses to and from plain HDF5.

A number is an attribute; text, an array or a tuple of numbers or text is a dataset; a dataclass is a group. A tuple
of dataclasses is a table (a group with a dataset per field) if its fields are all single values, and otherwise a
group of groups named 0, 1, 2. None is absent. A field with a default may be absent too, as it is in a
file of an earlier format, and then has its default.
"""

from collections.abc import Sequence
from dataclasses import MISSING, fields, is_dataclass
from functools import cache
from types import UnionType
from typing import Any, Literal, TypeVar, get_args, get_origin, get_type_hints

import h5py
import numpy as np
from h5py import h5a, h5d, h5g, h5s

T = TypeVar("T")
_SINGLE = (str, int, float, bool)


@cache
def _kinds(kind: Any) -> dict[str, Any]:
    return {name: str if get_origin(hint) is Literal else hint for name, hint in get_type_hints(kind).items()}


def _is_table(kind: type) -> bool:
    return all(hint in _SINGLE for hint in _kinds(kind).values())


def _fixed_length(texts: Sequence[str]) -> np.ndarray:
    """HDF5 can loop for ever on a damaged string of variable length, and keeps no checksum of one."""
    encoded = [text.replace("\0", " ").encode("utf-8", "backslashreplace") for text in texts]
    return np.array(encoded, dtype=h5py.string_dtype("utf-8", max([1, *map(len, encoded)])))


def write(group: h5py.Group, record: Any) -> None:
    for field in fields(record):
        value = getattr(record, field.name)
        if value is None:
            continue
        write_value(group, field.name, value, _kinds(type(record))[field.name])
        if "units" in field.metadata and field.name in group:
            group[field.name].attrs["units"] = field.metadata["units"]
        elif "units" in field.metadata:
            group.attrs[f"{field.name}_units"] = field.metadata["units"]


def write_value(group: h5py.Group, name: str, value: Any, kind: Any) -> None:
    item: Any = get_args(kind)[0] if get_origin(kind) is tuple else None
    if is_dataclass(value):
        write(group.create_group(name), value)
    elif isinstance(value, str):
        group[name] = _fixed_length([value]).reshape(())
    elif item in _SINGLE or isinstance(value, np.ndarray):
        data = _fixed_length(value) if item is str else np.asarray(value, dtype=item)
        packed = "gzip" if item is str and data.nbytes > 10_000 else None
        group.create_dataset(name, data=data, fletcher32=data.size > 0, compression=packed)
    elif item is None:
        group.attrs[name] = value
    elif _is_table(item):
        table = group.create_group(name)
        for column, hint in _kinds(item).items():
            write_value(table, column, [getattr(row, column) for row in value], tuple[hint, ...])  # type: ignore[valid-type]
    else:
        rows = group.create_group(name)
        for number, row in enumerate(value):
            write(rows.create_group(str(number)), row)


# Reading goes through h5py's low-level calls, which take a third of the time of its objects: a section has hundreds of
# small datasets.


def read(group: h5py.Group, kind: type[T]) -> T:
    return _record(group.id, kind)


def read_value(group: h5py.Group, name: str, kind: Any) -> Any:
    return _value(group.id, name.encode(), kind)


@cache
def _optional(kind: Any) -> set[str]:
    return {one.name for one in fields(kind) if one.default is not MISSING or one.default_factory is not MISSING}


def _holds(group: h5g.GroupID, name: bytes) -> bool:
    return bool(group.links.exists(name) or h5a.exists(group, name))


def _stored_kinds(group: h5g.GroupID, kind: Any) -> dict[str, Any]:
    """The type of each field, but for the absent ones that have a default."""
    return {
        name: hint for name, hint in _kinds(kind).items() if name not in _optional(kind) or _holds(group, name.encode())
    }


def _record(group: h5g.GroupID, kind: type[T]) -> T:
    return kind(**{name: _value(group, name.encode(), hint) for name, hint in _stored_kinds(group, kind).items()})


def _array(group: h5g.GroupID, name: bytes) -> np.ndarray:
    dataset = h5d.open(group, name)
    data = np.zeros(dataset.shape, dataset.dtype)
    if data.size:
        dataset.read(h5s.ALL, h5s.ALL, data)
    return data


def _value(group: h5g.GroupID, name: bytes, kind: Any) -> Any:
    if isinstance(kind, UnionType):
        return _value(group, name, get_args(kind)[0]) if _holds(group, name) else None
    if kind in (int, float, bool):
        attribute = h5a.open(group, name)
        number = np.zeros(attribute.shape, attribute.dtype)
        attribute.read(number)
        return kind(number.item())
    if kind is str:
        return _array(group, name).item().decode()
    if isinstance(kind, type) and is_dataclass(kind):
        return _record(h5g.open(group, name), kind)
    if get_origin(kind) is not tuple:
        return _array(group, name)
    item = get_args(kind)[0]
    if item in _SINGLE:
        values = _array(group, name).tolist()
        return tuple(map(bytes.decode, values) if item is str else values)
    rows = h5g.open(group, name)
    if _is_table(item):
        kinds = _stored_kinds(rows, item)
        columns = [_value(rows, column.encode(), tuple[hint, ...]) for column, hint in kinds.items()]  # type: ignore[valid-type]
        return tuple(item(**dict(zip(kinds, row, strict=True))) for row in zip(*columns, strict=True))
    return tuple(_record(h5g.open(rows, str(number).encode()), item) for number in range(len(rows)))
