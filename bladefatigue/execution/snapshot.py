"""The state of a run's inputs. While it holds, the stored results are those that a new run would give.

Testing that takes no numerical library, so a rerun with nothing to do is quick.
"""

import hashlib
import json
import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path

from bladefatigue.common.checksums import checksum
from bladefatigue.common.errors import InputError
from bladefatigue.common.inputs import names_in
from bladefatigue.common.paths import relative_path

Checksums = Mapping[tuple[Path, ...], str]  # of each file, or of the files that together hold one record
Searches = Mapping[tuple[Path, str], list[str]]  # as `Inputs` has them


def _checksum(paths: Iterable[Path]) -> str:
    """Empty for a folder, and for a file that is absent."""
    try:
        return checksum(paths)
    except InputError:
        return ""


def _digest(names: list[str]) -> str:
    return hashlib.sha256(json.dumps(names).encode()).hexdigest()[:16]


def checksums_as_read(paths: Iterable[Path], since: float) -> Checksums | None:
    """The checksums of files that were read after the time `since`. None if one may have changed meanwhile."""
    found: Checksums = {(path,): _checksum([path]) for path in paths}
    try:
        changed = any(content and os.stat(path).st_mtime >= since for (path,), content in found.items())
    except OSError:
        return None
    return None if changed else found


def take_snapshot(key: str, folder: Path, checksums: Checksums, searches: Searches) -> str:
    """As text. `key` stands for the job and the software, and paths are kept relative to the job's `folder`."""
    searched = dict(searches)
    for first, *others in checksums:
        if others:  # a record that lies in several files may gain another, as Bladed's do
            pattern = re.escape(first.stem) + r"\.[%$].*"
            searched[first.parent, pattern] = names_in(first.parent, pattern)
    names = [(relative_path(at, folder), pattern, _digest(found)) for (at, pattern), found in searched.items()]
    files = [([relative_path(path, folder) for path in paths], content) for paths, content in checksums.items()]
    return json.dumps([key, names, files])


def snapshot_holds(snapshot: str, key: str, folder: Path) -> bool:
    """Whether the job, every file that it read and every search for files would give what they gave then."""
    stored_key, searches, files = json.loads(snapshot) if snapshot else (None, [], [])
    return (
        stored_key == key
        and all(_digest(names_in(folder / at, pattern)) == digest for at, pattern, digest in searches)
        and all(_checksum(folder / name for name in names) == content for names, content in files)
    )
