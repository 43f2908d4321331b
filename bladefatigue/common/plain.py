"""Data given from Python, in the form that a YAML file gives."""

import os
from collections.abc import Mapping
from typing import Any

from bladefatigue.common import limits
from bladefatigue.common.yamlfile import Place


def is_frame(value: Any) -> bool:
    """Whether this is a pandas DataFrame, told without importing pandas."""
    return any(kind.__name__ == "DataFrame" and kind.__module__.startswith("pandas") for kind in type(value).__mro__)


def plain_data(value: Any, place: Place) -> Any:
    """A copy made of dicts with text keys, lists, numbers and text. DataFrames stay as they are."""
    if len(place.keys) > limits.YAML_DEPTH:
        raise place.error(f"the nesting is deeper than the limit of {limits.YAML_DEPTH}. Does the data hold itself?")
    if is_frame(value):
        return value
    if hasattr(value, "tolist"):  # numpy's arrays and numbers, and pandas' Series
        value = value.tolist()
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Mapping):
        return {str(key): plain_data(item, place.at(str(key))) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [plain_data(item, place.at(index)) for index, item in enumerate(value)]
    raise place.error(f"found a {type(value).__name__}. Give a number, text, a list or a mapping.")
