"""YAML files as plain data with line numbers.

libyaml does the parsing. Values follow the YAML 1.2 core schema, so `2e6` is a number and `no` is text. Tags are
never acted on, so reading runs nothing from the file.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from bladefatigue.common import limits
from bladefatigue.common.errors import InputError
from bladefatigue.common.inputs import note_input
from bladefatigue.common.text import read_text

Keys = tuple[Any, ...]

_INTEGER = re.compile(r"[-+]?[0-9]{1,18}")
_FLOAT = re.compile(r"[-+]?(\.[0-9]+|[0-9]+(\.[0-9]*)?)([eE][-+]?[0-9]+)?")
_WORDS: dict[str, Any] = {"": None, "~": None, "null": None, "true": True, "false": False}
_WORDS |= {".inf": float("inf"), "+.inf": float("inf"), "-.inf": float("-inf"), ".nan": float("nan")}
_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)


@dataclass(frozen=True)
class Place:
    """A position in a YAML file, for messages and for the paths written there."""

    file: Path
    keys: Keys = ()
    lines: dict[Keys, int] = field(default_factory=dict, repr=False, compare=False)
    first_item: int = 1  # the number by which a message calls the first item of a list

    @classmethod
    def of_mapping(cls, name: str) -> "Place":
        """The top of data given from Python, where lists count from 0 and paths start at the working folder."""
        return cls(Path(name), first_item=0)

    def at(self, *keys: Any) -> "Place":
        return Place(self.file, self.keys + keys, self.lines, self.first_item)

    def __str__(self) -> str:
        known = (self.lines.get(_folded(self.keys[:n])) for n in range(len(self.keys), 0, -1))
        line = next((line for line in known if line), None)
        name = "".join(f"[{key + self.first_item}]" if isinstance(key, int) else f".{key}" for key in self.keys).lstrip(
            "."
        )
        return f"{self.file}{f', line {line}' if line else ''}{f' ({name})' if name else ''}"

    def error(self, message: str) -> InputError:
        return InputError(f"{self}: {message}")

    def path(self, written: str) -> Path:
        """A path written in the file: relative to it, with either slash, in any letter case that fits one file."""
        found = self.file.parent
        try:
            for part in Path(written.replace("\\", "/")).expanduser().parts:
                if not (found / part).exists() and found.is_dir():
                    alike = [entry.name for entry in found.iterdir() if entry.name.casefold() == part.casefold()]
                    part = alike[0] if len(alike) == 1 else part
                found = found / part
        except (OSError, ValueError, RuntimeError) as error:
            raise self.error(f"'{written}' cannot be used as a path ({error}). Correct it.") from None
        note_input(found)
        return found


def _folded(keys: Keys) -> Keys:
    return tuple(key.lower() if isinstance(key, str) else key for key in keys)


def _scalar(event: Any) -> Any:
    text = event.value
    if event.style or event.tag == "tag:yaml.org,2002:str":
        return text
    if _FLOAT.fullmatch(text):
        return int(text) if _INTEGER.fullmatch(text) else float(text)
    return _WORDS.get(text.lower(), text)


class _Builder:
    """Turns parser events into lists, mappings and scalars. Keys stay as typed: text, or a tuple for a list."""

    def __init__(self, path: Path, events: Iterator[Any]) -> None:
        self.path = path
        self.events = events
        self.lines: dict[Keys, int] = {}
        self.anchors: dict[str, tuple[Any, int, int]] = {}  # value, size, depth
        self.size = 0
        self.depth = 0

    def refuse(self, event: Any, message: str) -> InputError:
        return InputError(f"{self.path}, line {event.start_mark.line + 1}: {message}")

    def grow(self, event: Any, size: int, depth: int) -> None:
        self.size += size
        self.depth = max(self.depth, depth)
        if depth > limits.YAML_DEPTH:
            raise self.refuse(event, f"the nesting is deeper than the limit of {limits.YAML_DEPTH}. Flatten it.")
        if self.size > limits.YAML_VALUES:
            raise self.refuse(
                event, f"with its aliases expanded the file passes the limit of {limits.YAML_VALUES} values. Trim it."
            )

    def value(self, event: Any, keys: Keys) -> Any:
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise self.refuse(
                    event, f"the alias *{event.anchor} has no anchor before it. If it is a file pattern, quote it."
                )
            value, size, depth = self.anchors[event.anchor]
            self.grow(event, size, len(keys) + depth)
            return value
        if event.tag and "python/" in event.tag and not event.tag.endswith("python/tuple"):
            raise self.refuse(event, "Python tags are not read. Write plain values.")
        size_before, depth_before, self.depth = self.size, self.depth, 0
        self.grow(event, 1, len(keys))
        if isinstance(event, yaml.ScalarEvent):
            value = _scalar(event)
        else:
            value = self.sequence(keys) if isinstance(event, yaml.SequenceStartEvent) else self.mapping(keys)
        if event.anchor:
            self.anchors[event.anchor] = (value, self.size - size_before, self.depth - len(keys))
        self.depth = max(self.depth, depth_before)
        return value

    def sequence(self, keys: Keys) -> list[Any]:
        items: list[Any] = []
        while not isinstance(event := next(self.events), yaml.SequenceEndEvent):
            self.lines[(*keys, len(items))] = event.start_mark.line + 1
            items.append(self.value(event, (*keys, len(items))))
        return items

    def mapping(self, keys: Keys) -> dict[Any, Any]:
        own: dict[Any, Any] = {}
        while not isinstance(event := next(self.events), yaml.MappingEndEvent):
            key = self.key(event, keys)
            if key in own:
                raise self.refuse(event, f"the key '{key}' stands twice in one mapping. Remove or rename one.")
            inner = keys + _folded((key,))
            self.lines[inner] = event.start_mark.line + 1
            own[key] = self.value(next(self.events), inner)
        merged = own.pop("<<", [])
        for other in merged if isinstance(merged, list) else [merged]:
            if not isinstance(other, dict):
                raise self.refuse(event, "'<<' merges mappings only. Point it at an alias of a mapping.")
            own = other | own
        return own

    def key(self, event: Any, keys: Keys) -> Any:
        key = self.value(event, (*keys, "?"))
        if isinstance(event, yaml.ScalarEvent):
            return event.value
        if isinstance(key, list) and not any(isinstance(item, list | dict) for item in key):
            return tuple(key)
        if isinstance(key, list | dict):
            raise self.refuse(event, "a key must be a name. Put text that starts with '{' in quotes.")
        return str(key)


def read_yaml(path: Path) -> tuple[Any, Place]:
    """The data of a YAML file, and the place of its top level."""
    return parse_yaml(read_text(path, limits.YAML_BYTES), path)


def parse_yaml(text: str, path: Path) -> tuple[Any, Place]:
    """The same for the text of the file `path`."""
    text = text.replace("\u00a0", " ")  # word processors and web pages leave no-break spaces
    builder = _Builder(path, yaml.parse(text, Loader=_LOADER))
    documents = []
    try:
        for event in builder.events:
            if isinstance(event, yaml.NodeEvent) and (document := builder.value(event, ())) is not None:
                documents.append(document)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise InputError(
            f"{path}{line}: this is not valid YAML ({error.problem}). Indent with spaces, not tabs, "
            "and put quotes round text that holds ': ', '{' or '*'."
        ) from None
    except yaml.YAMLError:
        raise InputError(f"{path}: this is not a text file. Give the path of a YAML file.") from None
    if not documents:
        raise InputError(f"{path}: the file is empty. Check that it is the file you meant.")
    if len(documents) > 1:
        raise InputError(f"{path}: the file holds {len(documents)} YAML documents. Remove the '---' between them.")
    return documents[0], Place(path, (), builder.lines)
