"""Files by a pattern: a glob that may also hold {wind}, {yaw} and {seed}."""

import os
import re
from collections.abc import Iterator
from pathlib import Path

from bladefatigue.common.errors import suggest
from bladefatigue.common.inputs import note_search
from bladefatigue.common.yamlfile import Place

_NUMBER = r"[0-9]+(?:[.,p][0-9]+)?"
FIELDS = {"wind": rf"(?<![0-9]){_NUMBER}", "yaw": rf"(?:[-+mnp]|(?<![0-9])){_NUMBER}", "seed": ".+?"}
_TOKEN = re.compile(r"(\{[^{}]*\}|\*+|\?|\[!?[\w.-]+\])")

Match = tuple[Path, dict[str, str]]


def is_pattern(written: str) -> bool:
    return _TOKEN.search(written) is not None


def number_in_name(text: str) -> float:
    """08, 8.5, 8,5 and 8p5 are numbers, and so are m10 and n10 for -10."""
    digits = text.lower().lstrip("+-mnp")
    return float(re.sub("[,p]", ".", digits)) * (-1 if text[0] in "-mnMN" else 1)


def _expression(part: str, place: Place) -> re.Pattern[str]:
    pieces: list[str] = []
    seen = set()
    for index, token in enumerate(_TOKEN.split(part)):
        name = token[1:-1].strip().lower()
        if index % 2 == 0:
            pieces.append(re.escape(token))
        elif token[0] == "{":
            if name not in FIELDS:
                raise place.error(f"{token} has no meaning in a file pattern. {suggest(name, FIELDS)}")
            after_star = pieces[-2:] == [".*?", ""]  # then the n of run8 is no minus sign
            field = FIELDS[name].replace("mnp", "") if after_star else FIELDS[name]
            pieces.append(f"(?P={name})" if name in seen else f"(?P<{name}>{field})")
            seen.add(name)
        else:
            pieces.append({"*": ".*?", "?": "."}.get(token[0]) or token.replace("[!", "[^"))
    try:
        return re.compile("".join(pieces), re.I)
    except re.error as error:
        raise place.error(f"'{part}' is not a valid pattern ({error.msg}). Correct it.") from None


def _listing(folder: Path) -> list[os.DirEntry[str]]:
    """Hidden files are left out: macOS leaves one beside each file that it copies."""
    try:
        with os.scandir(folder) as entries:
            return sorted((entry for entry in entries if not entry.name.startswith(".")), key=lambda e: e.name)
    except (OSError, ValueError):
        return []


def _agree(first: dict[str, str], second: dict[str, str]) -> bool:
    return all(
        first[name] == text if name == "seed" else number_in_name(first[name]) == number_in_name(text)
        for name, text in second.items()
        if name in first
    )


def _walk(folder: Path, parts: list[re.Pattern[str] | None], fields: dict[str, str]) -> Iterator[Match]:
    part, rest = parts[0], parts[1:]
    if part is None:  # any depth of folders
        yield from _walk(folder, rest, fields)
    note_search(folder, ".*/" if part is None else part.pattern)
    for entry in _listing(folder):
        if part is None:
            if entry.is_dir(follow_symlinks=False):
                yield from _walk(folder / entry.name, parts, fields)
        elif (found := part.fullmatch(entry.name)) and _agree(fields, found.groupdict()):
            if rest:
                yield from _walk(folder / entry.name, rest, fields | found.groupdict())
            elif not os.path.isdir(entry):
                yield folder / entry.name, fields | found.groupdict()


def files_in(folder: Path, name: re.Pattern[str], any_depth: bool = False) -> list[Path]:
    """The files of a folder whose names fit, and with `any_depth` those of the folders below it too."""
    return [path for path, _ in _walk(folder, [None, name] if any_depth else [name], {})]


def match_pattern(written: str, place: Place) -> list[Match]:
    """The files that fit, in any letter case, each with the text of its fields."""
    parts = [part for n, part in enumerate(written.replace("\\", "/").split("/")) if part != "." and (part or not n)]
    first = next(index for index, part in enumerate(parts) if is_pattern(part))
    folder = place.path("/".join(parts[:first]) + "/" if first else ".")
    parts += ["*"] * (parts[-1] == "**")
    expressions = [None if part == "**" else _expression(part, place) for part in parts[first:]]
    if found := list(dict(_walk(folder, expressions, {})).items()):
        return found
    names = [entry.name for entry in _listing(folder)]
    held = f"holds {', '.join(names[:3])}{', ...' * (len(names) > 3)}" if names else "is empty or missing"
    raise place.error(
        f"no file matches '{written}'. The folder {folder} {held}. Correct the pattern, which is relative to this file."
    )
