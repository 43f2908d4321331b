"""Results go to standard output, everything else to standard error."""

import json
import math
import os
import sys
from collections.abc import Iterable, Mapping
from typing import Any

from bladefatigue.common.errors import Note
from bladefatigue.common.findings import abridged_notes, grouped
from bladefatigue.common.layout import printable


def show(text: str = "") -> None:
    print(printable(text))


def say(text: str) -> None:
    print(printable(text), file=sys.stderr)


def one_stream() -> bool:
    """Whether standard output and standard error go to the same place, as at a terminal."""
    try:
        return os.path.sameopenfile(sys.stdout.fileno(), sys.stderr.fileno())
    except (OSError, ValueError):
        return False


def say_notes(notes: Iterable[Note], whose: str = "") -> None:
    """Like notes together. A command without a verdict calls a doubt a warning."""
    for alike in grouped(notes):
        for text in abridged_notes(alike):
            say(f"{'warning' if alike[0].is_warning else 'assumption'}{whose}: {text}")


def _strict(value: Any) -> Any:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_strict(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def show_json(data: Mapping[str, Any]) -> None:
    """Strict JSON: arrays become lists, and a number that is unbounded or unknown becomes null."""
    print(json.dumps(_strict(data), indent=2, allow_nan=False))
