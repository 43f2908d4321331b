"""Changing one value of a job by the path of its key, such as `sections.root.layup.triax.thickness`."""

from pathlib import Path
from typing import Any

from bladefatigue.common.errors import InputError, suggest
from bladefatigue.common.units import shown
from bladefatigue.common.yamlfile import Place, parse_yaml, read_yaml


def parse_change(typed: str) -> tuple[str, Any]:
    """The key's path and the value in `KEY=VALUE`. The value is written as in a job file."""
    key_path, equals, value = (part.strip() for part in typed.partition("="))
    if not (key_path and equals and value):
        raise InputError(f"--set {typed}: write KEY=VALUE, such as --set 'wind.class=II'.")
    return key_path, parse_yaml(f"value: {value}", Path(f"--set {key_path}"))[0]["value"]


def changed(data: Any, key_path: str, value: Any, place: Place) -> Any:
    """A copy of a job's `data` with `value` at `key_path`. None removes what is there.

    A key that a mapping lacks is added. An item of a list is called by its `name`, or else by its `material`.
    Whatever shares a YAML anchor with the changed value keeps the old one.
    """
    try:
        return _changed(data, key_path, value, place)
    except InputError as error:
        raise InputError(*(f"{key_path} cannot be changed: {problem}" for problem in error.problems)) from None


def _changed(data: Any, key_path: str, value: Any, place: Place) -> Any:
    if isinstance(data, str) and [str(key).lower() for key in place.keys] == ["materials"]:
        data = read_yaml(place.path(data))[0]
        data = data.get("materials", data) if isinstance(data, dict) else data
    copy: Any
    key: Any
    if isinstance(data, list):
        copy, (key, rest) = list(data), _item(data, key_path, place)
    elif isinstance(data, dict) or data is None:
        copy = dict(data or {})
        key, rest = _leading(key_path, list(copy)) or key_path.partition(".")[::2]
        if key not in copy and value is None:
            raise place.error(f"there is no key '{key}' to remove. {suggest(key, map(str, copy))}")
        copy.setdefault(key, None)
    else:
        raise place.error(f"found {shown(data)}, which has no keys. Give a new value for all of it.")
    if rest:
        copy[key] = _changed(copy[key], rest, value, place.at(key))
    elif value is None:
        del copy[key]
    else:
        copy[key] = value
    return copy


def _leading(key_path: str, names: list[Any]) -> tuple[Any, str] | None:
    """The longest of `names` that the path starts with, and the rest of the path. A name may itself hold dots."""
    for spelt in (str, lambda text: str(text).lower()):
        fitting = [name for name in names if f"{spelt(key_path)}.".startswith(f"{spelt(name)}.")]
        if fitting:
            name = max(fitting, key=lambda name: len(str(name)))
            return name, key_path[len(str(name)) + 1 :]
    return None


def _item(items: list[Any], key_path: str, place: Place) -> tuple[int, str]:
    names = [_item_name(item) for item in items]
    first, _, rest = key_path.partition(".")
    if found := _leading(key_path, list(filter(None, names))):
        if names.count(found[0]) > 1:
            raise place.error(f"{names.count(found[0])} items are called '{found[0]}'. Give each a `name` of its own.")
        return names.index(found[0]), found[1]
    if first.isdecimal() and 1 <= int(first) <= len(items):
        return int(first) - 1, rest
    choices = (name or str(number) for number, name in enumerate(names, 1))
    raise place.error(f"no item is called '{first}'. {suggest(first, choices)}")


def _item_name(item: Any) -> str:
    keys = {str(key).lower(): value for key, value in item.items()} if isinstance(item, dict) else {}
    return str(keys.get("name", keys.get("material", "")))
