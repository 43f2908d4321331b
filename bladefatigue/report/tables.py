"""The results as tables, in SI unless a column's name says otherwise."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, fields
from typing import TYPE_CHECKING, Any

import numpy as np

from bladefatigue.common.errors import InputError, Note, suggest
from bladefatigue.results import ResultData
from bladefatigue.results.groups import point_groups
from bladefatigue.results.lives import Life, all_lives, life_years
from bladefatigue.results.places import fails_statically
from bladefatigue.results.records import LOADS, PLY_COMPONENTS, HotSpot, Setting
from bladefatigue.results.structure import Omission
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
    for name, section in results.sections.items():
        structure, points = section.structure, section.structure.points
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
            "life_years": life_years(section.damage, section.exposure, results.run.lifetime.design_life),
            "damage": section.damage,
            "static_exposure": section.exposure,
            "static_failure": fails_statically(section),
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
        }


def _not_assessed(results: ResultData) -> Iterator[Block]:
    return (
        {"section": name, **_columns(one.structure.not_assessed, Omission)} for name, one in results.sections.items()
    )


TABLES: dict[str, Callable[[ResultData], Iterable[Block]]] = {
    "summary": lambda results: [_columns(all_lives(results), Life)],
    "hot_spots": _hot_spots,
    "bins": _bins,
    "cycles": _cycles,
    "history": _history,
    "points": _points,
    "layers": _layers,
    "not_assessed": _not_assessed,
    "files": lambda results: [vars(results.run.files)],
    "settings": lambda results: [_columns(results.run.settings, Setting)],
    "notes": lambda results: [_columns(results.run.notes, Note)],
}
NEED_CYCLES = ("cycles", "history")


def table(results: ResultData, name: str) -> "pd.DataFrame":
    """One of the tables that `export` writes, by the name of its file."""
    import pandas as pd

    if name not in TABLES:
        raise InputError(f"There is no table '{name}'. {suggest(name, TABLES)}")
    blocks = [pd.DataFrame(block) for block in TABLES[name](results)]
    return pd.concat([block for block in blocks if len(block)] or blocks[:1], ignore_index=True)
