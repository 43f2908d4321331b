"""Dataclasses to and from plain HDF5.

A number is an attribute; text, an array or a tuple of numbers or text is a dataset; a dataclass is a group. A tuple
of dataclasses is a table (a group with a dataset per field) if its fields are all single values, and otherwise a
group of groups named 0, 1, 2. None is absent. A field with a default may be absent too, as it is in a
file of an earlier format, and then has its default.

A section has hundreds of small datasets, so all goes through h5py's low-level calls, which take half the time.
"""

from collections.abc import Sequence
from dataclasses import MISSING, fields, is_dataclass
from functools import cache
from types import UnionType
from typing import Any, Literal, TypeVar, get_args, get_origin, get_type_hints

import h5py
import numpy as np
from h5py import h5a, h5d, h5g, h5p, h5s, h5t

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
    _write_record(group.id, record)


def write_value(group: h5py.Group, name: str, value: Any, kind: Any) -> None:
    _write_value(group.id, name.encode(), value, kind)


def _write_record(group: h5g.GroupID, record: Any) -> None:
    kinds = _kinds(record.__class__)
    for field in fields(record):
        if (value := getattr(record, field.name)) is None:
            continue
        dataset = _write_value(group, field.name.encode(), value, kinds[field.name])
        if "units" in field.metadata:
            owner, name = (group, f"{field.name}_units") if dataset is None else (dataset, "units")
            _write_attribute(owner, name.encode(), np.array(field.metadata["units"], h5py.string_dtype()))


def _write_value(group: h5g.GroupID, name: bytes, value: Any, kind: Any) -> h5d.DatasetID | None:
    """Returns the dataset, if the value becomes one."""
    item: Any = get_args(kind)[0] if get_origin(kind) is tuple else None
    if isinstance(value, str):
        return _write_array(group, name, _fixed_length([value]).reshape(()))
    if item in _SINGLE or isinstance(value, np.ndarray):
        return _write_array(group, name, _fixed_length(value) if item is str else np.asarray(value, item, order="C"))
    if is_dataclass(value):
        _write_record(_new_group(group, name), value)
    elif item is None:
        _write_attribute(group, name, np.asarray(value))
    elif _is_table(item):
        table = _new_group(group, name)
        for column, hint in _kinds(item).items():
            _write_value(table, column.encode(), [getattr(row, column) for row in value], tuple[hint, ...])  # type: ignore[valid-type]
    else:
        rows = _new_group(group, name)
        for number, row in enumerate(value):
            _write_record(_new_group(rows, str(number).encode()), row)
    return None


def _new_group(parent: h5g.GroupID, name: bytes) -> h5g.GroupID:
    options = h5p.create(h5p.GROUP_CREATE)
    options.set_obj_track_times(False)
    return h5g.create(parent, name, gcpl=options)


def _write_array(group: h5g.GroupID, name: bytes, data: np.ndarray) -> h5d.DatasetID:
    """As one chunk with a checksum. Long texts are compressed."""
    options = h5p.create(h5p.DATASET_CREATE)
    options.set_obj_track_times(False)
    if data.ndim and data.size:
        options.set_chunk(data.shape)
        if data.dtype.kind == "S" and data.nbytes > 10_000:
            options.set_deflate(4)
        options.set_fletcher32()
    dataset = h5d.create(group, name, h5t.py_create(data.dtype, logical=True), h5s.create_simple(data.shape), options)
    if data.size:
        dataset.write(h5s.ALL, h5s.ALL, data)
    return dataset


def _write_attribute(owner: h5g.GroupID | h5d.DatasetID, name: bytes, value: np.ndarray) -> None:
    h5a.create(owner, name, h5t.py_create(value.dtype, logical=True), h5s.create_simple(value.shape)).write(value)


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
