"""A WEIS case matrix, and the result file of each of its runs.

WEIS writes three kinds (weis/aeroelasticse/CaseGen_General.py and its callers):

- `case_matrix.yaml` has a list for each varied input. It may hold several DLCs, named under [DLC, Label].
- `case_matrix_DLC1.2_0.yaml` is alike, for one DLC. Its results have `DLC1.2_0_` before the names that it lists.
- `case_matrix_combined.yaml` has a mapping by run for each input, with NaN where a DLC does not vary that input.
"""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bladefatigue.common.errors import InputError, Note, assumption, doubt
from bladefatigue.common.units import parse_quantity
from bladefatigue.common.yamlfile import Place, read_yaml
from bladefatigue.job.inputs.case_file import CaseFile
from bladefatigue.job.inputs.file_patterns import files_in
from bladefatigue.loads.stored import plain_name

RESULT_SUFFIXES = (".outb", ".out")  # the preferred one first
RUN_FOLDER = "openfast_runs"
_RESULT = re.compile(r".*\.outb?(\.gz)?", re.I)
_DLC_TAG = re.compile(r"DLC[ _]?(?P<dlc>\d+(?:[.p]\d+)?[a-z]?|[a-z][a-z_]*?)(?:_(?P<entry>\d+))?[_.-]?$", re.I)


@dataclass(frozen=True)
class _Run:
    wind: float
    yaw: float
    seed: str | None
    dlc: str | None


def _dlc_key(label: str) -> str:
    """1.2, DLC 1.2, dlc12 and 1p2 are one DLC."""
    return re.sub(r"^dlc|[\s._]|(?<=\d)p(?=\d)", "", label.lower())


class _Inputs:
    """The values of each varied input, by the last word of its key."""

    def __init__(self, path: Path) -> None:
        data, self.place = read_yaml(path)
        self.data = data if isinstance(data, dict) else {}
        self.keys = {str(key[-1] if key and isinstance(key, tuple) else key).lower(): key for key in self.data}
        self.names: Any = self.data.get(self.keys.get("case_name"))
        if not (self.names and isinstance(self.names, list | dict) and {"hwindspeed", "uref", "meanws"} & {*self.keys}):
            raise InputError(
                f"{path}: a WEIS case matrix lists Case_Name and [InflowWind, HWindSpeed]. Give such a file."
            )

    def values(self, name: str) -> list[Any]:
        """One value for each run, None where the matrix gives none."""
        items = self.data[self.keys[name]] if name in self.keys else [None] * len(self.names)
        if isinstance(items, dict) and isinstance(self.names, dict):
            items = [items.get(run) for run in self.names]
        if not isinstance(items, list) or len(items) != len(self.names):
            count = len(self.names)
            raise self.place.at(self.keys[name]).error(f"this is not a list of {count} values. Give one for each run.")
        return [None if isinstance(item, float) and math.isnan(item) else item for item in items]

    def numbers(self, *names: str) -> list[float | None]:
        """For each run, the value of the first of these inputs that gives one."""
        found: list[float | None] = [None] * len(self.names)
        for name in names:
            for run, item in enumerate(self.values(name)):
                try:
                    if found[run] is None and item is not None:
                        found[run] = parse_quantity(item, "number")
                except ValueError as error:
                    raise self.place.at(self.keys[name]).error(f"{error}.") from None
        return found


def _runs(path: Path, own_dlc: str | None) -> dict[str, _Run]:
    inputs = _Inputs(path)
    winds, seeds = inputs.numbers("hwindspeed", "uref", "meanws"), inputs.numbers("randseed1", "windseed")
    yaws = [
        (a or 0) + (b or 0) for a, b in zip(inputs.numbers("nacyaw"), inputs.numbers("propagationdir"), strict=True)
    ]
    dlcs = inputs.values("label" if "label" in inputs.keys else "dlc")
    runs = {}
    for name, wind, yaw, seed, dlc in zip(map(str, inputs.values("case_name")), winds, yaws, seeds, dlcs, strict=True):
        if name in runs or wind is None or wind < 0:
            raise InputError(f"{path}: the run {name} stands twice, or has no wind speed of at least 0. Correct it.")
        runs[name] = _Run(wind, yaw, None if seed is None else f"{seed:.0f}", own_dlc if dlc is None else str(dlc))
    return runs


def _picked(runs: dict[str, _Run], dlcs: Sequence[str], place: Place) -> dict[str, _Run]:
    held = {_dlc_key(run.dlc): run.dlc for run in runs.values() if run.dlc}
    if absent := [dlc for dlc in dlcs if _dlc_key(dlc) not in held]:
        cure = f"Choose from: {', '.join(held.values())}" if held else "It names no DLC, so remove `dlc`"
        raise place.at("dlc").error(f"the matrix has no runs of DLC {absent[0]}. {cure}.")
    return {name: run for name, run in runs.items() if _dlc_key(run.dlc or "") in map(_dlc_key, dlcs)}


def results_beside(matrix: Path) -> list[Path]:
    """The result files in the matrix's folder or, if that has none, in WEIS's folder of runs below it."""
    return files_in(matrix.parent, _RESULT) or files_in(matrix.parent / RUN_FOLDER, _RESULT, any_depth=True)


def _is_of_another_dlc(tag: re.Match[str] | None, dlc: str | None, entry: str | None) -> bool:
    """`entry` counts the DLCs in WEIS's input, where one DLC may stand twice."""
    if tag is None or dlc is None:
        return False
    return _dlc_key(tag["dlc"]) != _dlc_key(dlc) or (entry is not None and tag["entry"] not in (None, entry))


def _match(runs: dict[str, _Run], results: Sequence[Path], matrix: Path, place: Place) -> dict[str, Path]:
    """The result file of each run that has one. It is known by how its name ends, and by any DLC before that."""
    own = _DLC_TAG.search(matrix.stem)
    found: dict[str, Path] = {}
    foreign = []
    for path in sorted(results, key=lambda path: plain_name(path).suffix.lower() != RESULT_SUFFIXES[0]):
        run = plain_name(path).with_suffix("")
        endings = [run.name, *(run.name[gap.end() :] for gap in re.finditer("[_.-]", run.name))]
        if (name := next((ending for ending in endings if ending in runs), None)) is None:
            continue
        if _is_of_another_dlc(_DLC_TAG.search(run.name.removesuffix(name)), runs[name].dlc, own and own["entry"]):
            foreign.append(path.name)
        elif plain_name(found.setdefault(name, path)).with_suffix("") != run:
            raise place.error(f"both {found[name]} and {path} fit the run {name}. Choose the files with `path`.")
    if not found:
        other = f" Files such as {foreign[0]} belong to another DLC's matrix." if foreign else ""
        raise place.error(
            f"no result file fits a run of {matrix}, such as {next(iter(runs))}.{other} Give its results as `path`."
        )
    return found


def _counted(runs: Sequence[_Run]) -> str:
    return ", ".join(f"{count} of DLC {dlc}" for dlc, count in Counter(run.dlc for run in runs).items())


def files_of_matrix(
    matrix: Path, results: Sequence[Path], dlcs: Sequence[str], place: Place
) -> tuple[list[CaseFile], list[Note]]:
    """Those of `results` that are the matrix's runs of `dlcs`, or of any DLC if none is given."""
    own = _DLC_TAG.search(matrix.stem)
    listed = _runs(matrix, own["dlc"] if own else None)
    runs = _picked(listed, dlcs, place) if dlcs else listed
    found = _match(runs, results, matrix, place)
    taken = {run.dlc for run in (runs.values() if dlcs else map(runs.__getitem__, found))}
    notes = []
    if len(taken) > 1 and not dlcs:
        text = (
            f"{matrix.name} holds runs of several DLCs ({_counted([runs[name] for name in found])}), and they all "
            f"count as seeds of one load case. Pick one beside `matrix`, as in `dlc: {runs[next(iter(found))].dlc}`."
        )
        notes.append(doubt("mixed_runs", text))
    if others := [run for run in listed.values() if run.dlc not in taken]:
        notes.append(assumption(f"A load case leaves out these runs of {matrix.name}: {_counted(others)}."))
    if missing := [name for name, run in runs.items() if run.dlc in taken and name not in found]:
        text = (
            f"{len(missing)} of the {len(missing) + len(found)} runs of {matrix.name} have no result file: "
            f"{', '.join(missing[:5])}{', ...' * (len(missing) > 5)}. Repeat them: they may be the hardest."
        )
        notes.append(doubt("missing_runs", text))
    return [CaseFile(path, runs[name].wind, runs[name].yaw, runs[name].seed) for name, path in found.items()], notes
