"""Changing values in YAML text while everything else stays as it was typed: comments, order, anchors and layout."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from bladefatigue.common.errors import InputError
from bladefatigue.common.yamlfile import parse_yaml

_WIDTH = 118
_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_LINE_END = re.compile("[\n\x85\u2028\u2029]")
_PROPERTIES = re.compile(r"(?:[&!]\S*(?:\s+|$)(?:#.*\n\s*)*)*")  # an anchor and a tag, in front of a value
_COMMENT = re.compile(r"(?<=\s)#.*")
_BARE = re.compile(r"[\w./~][\w./~%+ -]*(?<! )")
_LOST = object()  # the value of an anchor that was inside something written anew


@dataclass
class _Node:
    event: Any
    start: int
    end: int
    children: "list[_Node]" = field(default_factory=list)  # of a mapping: key, value, key, value

    @property
    def is_block(self) -> bool:
        return isinstance(self.event, yaml.CollectionStartEvent) and not self.event.flow_style

    def pairs(self) -> "dict[str, tuple[_Node, _Node]]":
        keys, values = self.children[::2], self.children[1::2]
        return {getattr(key.event, "value", ""): (key, value) for key, value in zip(keys, values, strict=True)}

    def walk(self) -> "Iterator[_Node]":
        yield self
        for child in self.children:
            yield from child.walk()


def rewritten(text: str, data: Any) -> str | None:
    """`text`, changed as little as it takes for it to read as `data`. None if it is too unusual for that.

    Whatever is an alias of a changed value, and is not to change alike, is written out.
    """
    text = text.replace("\u00a0", " ")
    editor = _Editor(text)
    editor.match(editor.root(), parse_yaml(text, Path())[0], data)
    for start, end, new in sorted(editor.edits, reverse=True):
        text = text[:start] + new + text[end:]
    try:
        return text if _same(parse_yaml(text, Path())[0], data) else None
    except InputError:
        return None


def dumped(data: Any) -> str:
    return yaml.safe_dump(data, sort_keys=False, default_flow_style=None, allow_unicode=True, width=_WIDTH)


def _same(first: Any, second: Any) -> bool:
    """Also in the order of keys, and where a value is not a number."""
    return first is second or repr(first) == repr(second)


class _Editor:
    def __init__(self, text: str) -> None:
        self.text = text
        self.edits: list[tuple[int, int, str]] = []
        self._anchors: dict[str, Any] = {}  # what each stands for in the new text, so far
        self._lines = [0, *(end.end() for end in _LINE_END.finditer(text)), len(text)]

    def root(self) -> _Node:
        events = yaml.parse(self.text, Loader=_LOADER)
        documents = [self._node(event, events) for event in events if isinstance(event, yaml.NodeEvent)]
        return max(documents, key=lambda node: len(node.children))

    def _node(self, event: Any, events: Iterator[Any]) -> _Node:
        node = _Node(event, self._offset(event.start_mark), self._offset(event.end_mark))
        if isinstance(event, yaml.CollectionStartEvent):
            while not isinstance(inner := next(events), yaml.CollectionEndEvent):
                node.children.append(self._node(inner, events))
            node.end = node.children[-1].end if node.is_block else self._offset(inner.end_mark)
        return node

    def _offset(self, mark: Any) -> int:
        return int(self._lines[mark.line] + mark.column)

    def match(self, node: _Node, old: Any, new: Any) -> None:
        """Notes the edits after which `node`, which read as `old`, reads as `new`."""
        event = node.event
        if isinstance(event, yaml.AliasEvent):
            self._match_alias(node, new)
            return
        if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
            for child, before, after in zip(node.children, old, new, strict=True):
                self.match(child, before, after)
        elif isinstance(old, dict) and isinstance(new, dict) and list(old) == list(new):
            self._match_mapping(node, old, new)
        elif not _same(old, new):
            self._replace(node, new)
        if event.anchor:
            self._anchors[event.anchor] = new

    def _match_alias(self, node: _Node, new: Any) -> None:
        meant = self._anchors[node.event.anchor]
        if _same(meant, new):
            return
        text = _flow(new)
        if isinstance(meant, dict) and isinstance(new, dict) and list(meant) == list(new):
            others = {key: value for key, value in new.items() if not _same(meant[key], value)}
            if len(others) < len(new):
                text = f"{{<<: *{node.event.anchor}, {_flow(others)[1:]}"
        self.edits.append((node.start, node.end, self._wrapped(text, node.start)))

    def _match_mapping(self, node: _Node, old: dict[Any, Any], new: dict[Any, Any]) -> None:
        pairs = node.pairs()
        inherited: dict[str, Any] = {}
        for name, (_, value) in pairs.items():
            if name == "<<":
                for source in value.children if isinstance(value.event, yaml.SequenceStartEvent) else [value]:
                    meant = self._anchors.get(source.event.anchor)
                    inherited = (meant if isinstance(meant, dict) else {}) | inherited
            elif name in old:
                self.match(value, old[name], new[name])
        if "<<" in pairs:
            key = pairs["<<"][0]
            gap = "\n" + " " * self._column(key.start) if node.is_block else ", "
            own = [name for name in new if name not in pairs and not _same(inherited.get(name, _LOST), new[name])]
            entries = (self._wrapped(f"{_scalar(name, True)}: {_flow(new[name])}", key.start) for name in own)
            self.edits.append((key.start, key.start, "".join(entry + gap for entry in entries)))

    def _replace(self, node: _Node, new: Any) -> None:
        """Writes a value anew. Its anchor stays, and so do the comments inside it."""
        properties = _PROPERTIES.match(self.text, node.start, node.end)
        start = properties.end() if properties else node.start
        for inner in node.walk():
            if inner.event.anchor and not isinstance(inner.event, yaml.AliasEvent):
                self._anchors[inner.event.anchor] = _LOST
        if isinstance(node.event, yaml.ScalarEvent) and isinstance(new, dict | list):
            start = node.start + len(f"&{node.event.anchor} ") * (self.text[node.start] == "&")  # a tag goes
        comments = self._comments(node)
        # A block list may start in the column of its key, which no other value may.
        indent = "  " if node.is_block and isinstance(node.event, yaml.SequenceStartEvent) else ""
        tail = "\n" if self.text[start : node.end].endswith("\n") else ""
        self.edits.append((start, node.end, indent + self._wrapped(_flow(new, comments), start, len(indent)) + tail))

    def _comments(self, node: _Node) -> dict[str, list[str]]:
        """Those between the items of a collection, by the key of the item that they follow."""
        comments: dict[str, list[str]] = {}
        name, position = "", node.start
        keys = {id(key) for inner in node.walk() for key in inner.children[::2]}
        for leaf in (inner for inner in node.walk() if not inner.children and inner is not node):
            comments.setdefault(name, []).extend(_COMMENT.findall(self.text, position, leaf.start))
            name, position = getattr(leaf.event, "value", "") if id(leaf) in keys else name, leaf.end
        if node.children:
            comments.setdefault(name, []).extend(_COMMENT.findall(self.text, position, node.end))
        return {name: own for name, own in comments.items() if own}

    def _column(self, offset: int) -> int:
        return offset - self.text.rfind("\n", 0, offset) - 1

    def _wrapped(self, text: str, offset: int, shift: int = 0) -> str:
        """Flow text that starts at `offset`, in lines that fit. It is broken at the marks that `_flow` left."""
        column = self._column(offset) + shift
        line = self.text[offset - column + shift : offset]
        margin = " " * (column + 1 if column < 40 else len(line) - len(line.lstrip(" -")) + 4)
        lines = [""]
        for piece in text.split("\0"):
            used = len(lines[-1]) + (column if len(lines) == 1 else 0)
            if lines[-1].strip() and used + len(piece) > _WIDTH:
                lines.append(margin)
            first, *others = piece.split("\n")
            lines[-1] += first
            lines += [margin + other for other in others]
        return "\n".join(line.rstrip() for line in lines)


def _flow(value: Any, comments: dict[str, list[str]] | None = None) -> str:
    """On one line, with a zero character where it may be broken. A comment follows its key's item, or else leads."""
    if not isinstance(value, dict | list):
        return _scalar(value)
    comments = dict(comments or {})
    items = (
        [f"{_scalar(k, True)}: {_flow(v)}" for k, v in value.items()] if isinstance(value, dict) else map(_flow, value)
    )
    notes = [comments.pop(key, []) for key in value] if isinstance(value, dict) else [[]] * len(value)
    body = "".join(f"  {comment}\n" for own in comments.values() for comment in own)
    for number, (item, own) in enumerate(zip(items, notes, strict=True), 1):
        comma = "," * (number < len(value))
        body += item + comma + ("".join(f"  {comment}\n" for comment in own) or " \0" * len(comma))
    return f"{{{body}}}" if isinstance(value, dict) else f"[{body}]"


def _scalar(value: Any, is_key: bool = False) -> str:
    if isinstance(value, float):
        return yaml.safe_dump(value).split()[0]
    is_bare = isinstance(value, str) and _BARE.fullmatch(value)
    if is_bare and (is_key or parse_yaml(f"[{value}]", Path())[0] == [value]):
        return str(value)
    return json.dumps(value, ensure_ascii=False)
