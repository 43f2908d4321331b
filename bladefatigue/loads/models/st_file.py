"""HAWC2's structural file, in its classic form and with a fully populated matrix (FPM)."""

import re
from pathlib import Path

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import InputError
from bladefatigue.common.text import read_text
from bladefatigue.loads.models.blade_model import principal_bending
from bladefatigue.loads.models.fast_input import fortran_numbers

UPPER = np.triu_indices(6)
_MASS = ("r", "m", "x_cg", "y_cg", "ri_x", "ri_y")
_AXES = ("pitch", "x_e", "y_e")
TERMS = tuple(f"K{row + 1}{column + 1}" for row, column in zip(*UPPER, strict=True))
CLASSIC_COLUMNS = (*_MASS, "x_sh", "y_sh", "E", "G", "I_x", "I_y", "K", "k_x", "k_y", "A", *_AXES)
FULL_COLUMNS = (*_MASS, *_AXES, *TERMS)


def _rows(path: Path, main_set: int, subset: int) -> list[tuple[int, list[float]]]:
    """The rows of one set, each with its line number."""
    lines = [(n, line.strip()) for n, line in enumerate(read_text(path).split("\n"), 1) if line.strip()]
    current = None
    for index, (_, line) in enumerate(lines):
        if found := re.match(r"#\s*([0-9]{1,6})", line):
            current = int(found[1])
        found = re.match(r"[$@]\s*([0-9]{1,6})[\s,]+([0-9]{1,6})", line)
        if found and (current, int(found[1])) == (main_set, subset):
            rows = lines[index + 1 : index + 1 + int(found[2])]
            if len(rows) < max(int(found[2]), 2):
                raise InputError(f"{path}: set {main_set} {subset} has too few rows. Give the whole file.")
            return [(number, fortran_numbers(row.split(";")[0])) for number, row in rows]
    raise InputError(f"{path}: there is no set {main_set} {subset}, marked #{main_set} and ${subset}. Check the file.")


def read_st(path: Path, main_set: int = 1, subset: int = 1) -> dict[str, Floats]:
    """One set's columns by name: FULL_COLUMNS if its rows have 30 numbers, and else CLASSIC_COLUMNS."""
    rows = _rows(path, main_set, subset)
    names = FULL_COLUMNS if len(rows[0][1]) == len(FULL_COLUMNS) else CLASSIC_COLUMNS
    for number, row in rows:
        if len(row) != len(names):
            raise InputError(
                f"{path}, line {number}: the row has {len(row)} numbers. Write {len(CLASSIC_COLUMNS)} in every row, or "
                f"{len(FULL_COLUMNS)} for a full matrix, with decimal points."
            )
    table = dict(zip(names, np.array([row for _, row in rows]).T, strict=True))
    if np.any(np.diff(table["r"]) < 0) or table["r"][-1] <= table["r"][0]:
        raise InputError(f"{path}: r does not rise from the root to the tip. Correct the first column.")
    if names is FULL_COLUMNS and np.any(np.linalg.det(stiffness_matrices(table)) == 0):
        raise InputError(f"{path}: a row's stiffness matrix cannot be inverted. Correct it.")
    return table


def stiffness_matrices(table: dict[str, Floats]) -> Floats:
    """The matrices (rows, 6, 6) of a full table: about the elastic centre, in HAWC2's axes turned by `pitch`."""
    matrices = np.zeros((len(table["r"]), 6, 6))
    terms = np.column_stack([table[name] for name in TERMS])
    matrices[:, UPPER[0], UPPER[1]] = matrices[:, UPPER[1], UPPER[0]] = terms
    return matrices


def bending_stiffness(table: dict[str, Floats]) -> Floats:
    """The flapwise and edgewise stiffness (rows, 2) of a table in either form."""
    if "E" in table:
        about_x_and_y = np.column_stack([table["E"] * table["I_x"], table["E"] * table["I_y"]])
    else:
        about_x_and_y = principal_bending(stiffness_matrices(table))[:, ::-1]
    x_along_chord = np.abs((table["pitch"] + 90) % 180 - 90) <= 45
    return np.where(x_along_chord[:, None], about_x_and_y, about_x_and_y[:, ::-1])
