"""The results as tables, in SI unless a column's name says otherwise."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, fields
from itertools import repeat
from typing import TYPE_CHECKING, Any

import numpy as np

from bladefatigue.common.errors import InputError, Note, suggest
from bladefatigue.common.units import YEAR
from bladefatigue.results import ResultData
from bladefatigue.results.groups import assessed_points, omissions_of, point_groups
from bladefatigue.results.lives import Life, all_lives, life_years
from bladefatigue.results.places import corner_lives, fails_statically
from bladefatigue.results.records import LOADS, PLY_COMPONENTS, Cycles, Files, HotSpot, Setting
from bladefatigue.results.structure import Omission
from bladefatigue.results.verdict import Doubt, doubts_of, verdict_of
from bladefatigue.results.wording import verdict_sentence
from bladefatigue.review.explain import BinDamage, Spot, all_spots

if TYPE_CHECKING:
    import pandas as pd

Block = Mapping[str, Any]  # columns by name; a single value holds for every row of the block


def _columns(rows: Sequence[Any], kind: type) -> Block:
    return {field.name: [getattr(row, field.name) for row in rows] for field in fields(kind)}


def _of_spot(spot: Spot) -> dict[str, str]:
    return {"section": spot.section.name, "material": spot.group.material, "mode": spot.group.mode}


def _stored(spot: Spot) -> tuple[Block, HotSpot]:
    if not spot.stored:
        raise InputError("Reweighted results hold no cycles and no history. Take them from the results of a run.")
    return _of_spot(spot) | {"quantity": spot.group.quantity}, spot.stored


def _hot_spots(results: ResultData) -> Iterator[Block]:
    for spot in all_spots(results):
        of_loads = {f"range_share_{one.load}": one.range_share for one in spot.loads}
        yield asdict(spot.life) | {"component": [spot.component], "zone": spot.zone} | of_loads


def _bins(results: ResultData) -> Iterator[Block]:
    return ({**_of_spot(spot), **_columns(spot.bins, BinDamage)} for spot in all_spots(results))


def _cycles(results: ResultData) -> Iterator[Block]:
    for spot in all_spots(results):
        names, stored = _stored(spot)
        yield {**names, **vars(stored.cycles), "file": np.array(spot.file_names, object)[stored.cycles.file]}


def _history(results: ResultData) -> Iterator[Block]:
    for spot in all_spots(results):
        names, stored = _stored(spot)
        history = stored.history
        total = {"file": spot.file_names[history.file], "time": history.time, "value": history.parts.sum(axis=0)}
        yield {**names, **total, **{f"from_{load}": part for load, part in zip(LOADS, history.parts, strict=True)}}


def _points(results: ResultData) -> Iterator[Block]:
    """A point that sets no life has none here either: its loads were zeroed, or it lies beside a singular corner."""
    design_life = results.run.lifetime.design_life
    for name, section in results.sections.items():
        structure, points, assessed = section.structure, section.structure.points, assessed_points(section)
        layers = np.array([(one.name, one.part, one.material) for one in structure.mesh.layers], object)[points.layer]
        yield {
            "section": name,
            "point": np.arange(len(points.layer)),
            "x": points.xy[:, 0],
            "y": points.xy[:, 1],
            "element": points.element,
            **dict(zip(("layer", "part", "material"), layers.T, strict=True)),
            "mode": np.array([group.mode for group in structure.groups], object)[point_groups(section)],
            "component": np.array(PLY_COMPONENTS, object)[points.component],
            "life_years": np.where(assessed, life_years(section.damage, section.exposure, design_life), math.nan),
            "damage": np.where(assessed, section.damage, math.nan),
            "static_exposure": np.where(assessed, section.exposure, math.nan),
            "static_failure": assessed & fails_statically(section),
            "assessed": assessed,
            "corner_life_years": corner_lives(section, design_life),
        }


def _layers(results: ResultData) -> Iterator[Block]:
    for number, (name, section) in enumerate(results.sections.items()):
        layers = section.structure.mesh.layers
        yield {
            "section_number": number,
            "layer_number": range(len(layers)),
            "section": name,
            "layer": [layer.name for layer in layers],
            "part": [layer.part for layer in layers],
            "material": [layer.material for layer in layers],
            "bond": [layer.bond for layer in layers],
        }


def _not_assessed(results: ResultData) -> Iterator[Block]:
    return ({"section": name, **_columns(omissions_of(one), Omission)} for name, one in results.sections.items())


def _verdict(results: ResultData) -> Iterator[Block]:
    lives, doubts = all_lives(results), doubts_of(results)
    yield {
        "name": [results.run.name],
        "verdict": verdict_of(results),
        "life_years": min((life.life_years for life in lives), default=math.nan),
        "design_life_years": results.run.lifetime.design_life / YEAR,
        "open_doubts": sum(doubt.accepted is None for doubt in doubts),
        "accepted_doubts": sum(doubt.accepted is not None for doubt in doubts),
        "examined_for_doubts": results.run.examined,
        "text": verdict_sentence(results, lives),
    }


def _doubts(results: ResultData) -> Iterator[Block]:
    for doubt in doubts_of(results):
        yield {"kind": doubt.kind, "text": doubt.text.splitlines(), "accepted": doubt.accepted or ""}


def _sections(results: ResultData) -> Iterator[Block]:
    for name, section in results.sections.items():
        structure = section.structure
        mass = np.full((6, 6), math.nan) if structure.mass_matrix is None else structure.mass_matrix
        terms = dict(zip(_MATRIX_TERMS, np.append(structure.stiffness, mass).tolist(), strict=True))
        yield {"section": [name], **{key: getattr(structure, key) for key in _OF_STRUCTURE}, **terms}


def _names(kind: type) -> list[str]:
    return [field.name for field in fields(kind)]


@dataclass(frozen=True)
class Table:
    """Scripts may read columns by position, so a new one goes last."""

    columns: Sequence[str]
    blocks: Callable[[ResultData], Iterable[Block]]


_OF_SPOT = ("section", "material", "mode")
_OF_STRUCTURE = ("span", "twist", "mass_per_length")
_MATRIX_TERMS = [f"{matrix}{row}{column}" for matrix in "KM" for row in range(1, 7) for column in range(1, 7)]
_OF_LIFE = [name for name in _names(Life) if name != "corner_life_years"]
_OF_POINT = "section point x y element layer part material mode component life_years damage static_exposure"
_OF_VERDICT = "name verdict life_years design_life_years open_doubts accepted_doubts examined_for_doubts text"

TABLES = {
    "verdict": Table(_OF_VERDICT.split(), _verdict),
    "doubts": Table(Doubt._fields, _doubts),
    "summary": Table(_names(Life), lambda results: [_columns(all_lives(results), Life)]),
    "hot_spots": Table(
        [*_OF_LIFE, "component", "zone", *(f"range_share_{load}" for load in LOADS), "corner_life_years"], _hot_spots
    ),
    "bins": Table([*_OF_SPOT, *_names(BinDamage)], _bins),
    "cycles": Table([*_OF_SPOT, "quantity", *_names(Cycles)], _cycles),
    "history": Table([*_OF_SPOT, "quantity", "file", "time", "value", *(f"from_{load}" for load in LOADS)], _history),
    "points": Table([*_OF_POINT.split(), "static_failure", "assessed", "corner_life_years"], _points),
    "sections": Table(["section", *_OF_STRUCTURE, *_MATRIX_TERMS], _sections),
    "layers": Table(["section_number", "layer_number", "section", "layer", "part", "material", "bond"], _layers),
    "not_assessed": Table(["section", *_names(Omission)], _not_assessed),
    "files": Table(_names(Files), lambda results: [vars(results.run.files)]),
    "settings": Table(_names(Setting), lambda results: [_columns(results.run.settings, Setting)]),
    "notes": Table(_names(Note), lambda results: [_columns(results.run.notes, Note)]),
}
NEED_CYCLES = ("cycles", "history")


def table_rows(results: ResultData, name: str) -> Iterator[tuple[Any, ...]]:
    """The rows of one of TABLES, as Python's own numbers and texts."""
    for block in TABLES[name].blocks(results):
        columns = [block[column] for column in TABLES[name].columns]
        columns = [column.tolist() if isinstance(column, np.ndarray) else column for column in columns]
        yield from zip(*(repeat(one) if np.isscalar(one) else one for one in columns), strict=False)


def table(results: ResultData, name: str) -> "pd.DataFrame":
    """One of the tables that `export` writes, by the name of its file."""
    import pandas as pd

    if name not in TABLES:
        raise InputError(f"There is no table '{name}'. {suggest(name, TABLES)}")
    columns = list(TABLES[name].columns)
    frames = [frame[columns] for frame in map(pd.DataFrame, TABLES[name].blocks(results)) if len(frame)]
    return pd.concat(frames, ignore_index=True) if frames else pd.DataFrame(columns=columns)
