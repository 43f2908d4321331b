"""The spans and twists of nodes and gauges, from an ElastoDyn input file and the blade file that it names."""

import math
import re
from pathlib import Path

import numpy as np

from bladefatigue.common.errors import InputError
from bladefatigue.common.text import read_text
from bladefatigue.common.yamlfile import Place
from bladefatigue.loads.point import Output

MAX_NODES = 999  # channel names have three digits for the node


def _setting(path: Path, text: str, name: str, spelling: str | None = None) -> str:
    """FAST's input files give the value first on a line, then its name, then a description."""
    value = r"""("[^"\n]*"|'[^'\n]*'|[-+\d.][-+\d.eEdD,; \t]{0,200}?|[^\s!#]+)"""
    if found := re.search(rf"^[ \t]*{value}[ \t,]+(?:{spelling or name})(?=\s|$)", text, re.I | re.M):
        return found[1].strip("\"' \t")
    raise InputError(
        f"{path}: there is no line for {name}. Give ElastoDyn's main input file, as the simulation read it."
    )


def _numbers(path: Path, name: str, written: str, count: int) -> list[float]:
    try:
        values = [float(word.lower().replace("d", "e")) for word in re.split(r"[\s,;]+", written.strip(" \t,;"))]
    except ValueError:
        values = []
    if len(values) < count or (count == 1 and len(values) > 1) or not all(map(math.isfinite, values)):
        raise InputError(f"{path}: {name} reads '{written[:60]}'. Write {count} number(s) there, with decimal points.")
    return values[:count]


def _whole(path: Path, name: str, value: float, low: int, high: int) -> int:
    if value != int(value) or not low <= value <= high:
        raise InputError(f"{path}: {name} is {value:g}. Write a whole number from {low} to {high}.")
    return int(value)


def _twist_table(path: Path) -> tuple[list[float], list[float]]:
    """BlFract and StrcTwst (deg) of a blade file. Their columns differ between versions."""
    text = read_text(path).replace("\u00a0", " ")
    count = _whole(path, "NBlInpSt", _numbers(path, "NBlInpSt", _setting(path, text, "NBlInpSt"), 1)[0], 1, 100_000)
    lines = [line for line in text.split("\n") if line.strip()]
    heads = [n for n, line in enumerate(lines) if {"blfract", "strctwst"} <= set(line.lower().split()[:4])]
    if not heads or len(lines) < heads[0] + 2 + count:
        raise InputError(f"{path}: there is no table of {count} rows with BlFract and StrcTwst. Give the whole file.")
    names = lines[heads[0]].lower().split()
    rows = [re.split("[!#]", line)[0] for line in lines[heads[0] + 2 : heads[0] + 2 + count]]
    table = [_numbers(path, f"row {n} of the table", row, len(names)) for n, row in enumerate(rows, 1)]
    fractions, twists = ([row[names.index(name)] for row in table] for name in ("blfract", "strctwst"))
    if fractions != sorted(fractions) or fractions[0] != 0 or (count > 1 and fractions[-1] != 1):
        raise InputError(f"{path}: BlFract does not rise from 0 to 1. Correct the table, and write decimal points.")
    return fractions, twists


def read_elastodyn(path: Path) -> list[Output]:
    """Every node and gauge of blade 1. Node j lies (j - 0.5) (TipRad - HubRad) / BldNodes from the root."""
    text = read_text(path).replace("\u00a0", " ")

    def number(name: str) -> float:
        return _numbers(path, name, _setting(path, text, name), 1)[0]

    length = number("TipRad") - number("HubRad")
    if length <= 0:
        raise InputError(f"{path}: TipRad is not above HubRad. Correct them.")
    count = _whole(path, "BldNodes", number("BldNodes"), 1, MAX_NODES)
    gauges = _whole(path, "NBlGages", number("NBlGages"), 0, 9)
    listed = _setting(path, text, "BldGagNd") if gauges else ""
    gauged = _numbers(path, "BldGagNd", f"{listed} 0", gauges + 1)[:gauges] if gauges else []  # surplus ones are unused
    blade_file = Place(path).path(_setting(path, text, "BldFile(1)", r"BldFile\(1\)|BldFile1|BldFile_1"))
    fractions = (np.arange(count) + 0.5) / count
    spans, twists = (fractions * length).tolist(), np.interp(fractions, *_twist_table(blade_file)).tolist()
    nodes = [_whole(path, "an entry of BldGagNd", node, 1, count) - 1 for node in gauged]
    return [
        *(Output("gauge", gauge, spans[node], twists[node], source="ElastoDyn") for gauge, node in enumerate(nodes, 1)),
        *(Output("node", node + 1, spans[node], twists[node], source="ElastoDyn") for node in range(count)),
    ]
