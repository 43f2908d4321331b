"""Aeroelastic models: where their load outputs lie along the blade, and what blade they were simulated with."""

import re
from collections.abc import Callable
from pathlib import Path

from bladefatigue.common.errors import InputError
from bladefatigue.common.text import decode, read_text
from bladefatigue.loads.models.beamdyn import read_beamdyn
from bladefatigue.loads.models.blade_model import BladeModel, ModelOutput
from bladefatigue.loads.models.elastodyn import read_elastodyn
from bladefatigue.loads.models.hawc2 import read_hawc2
from bladefatigue.loads.models.openfast import read_openfast

__all__ = ["BladeModel", "ModelOutput", "is_model", "read_model"]

_HEAD_BYTES = 100_000
_WANTED = "Give an OpenFAST .fst file, the main input file of ElastoDyn or BeamDyn, or a HAWC2 .htc file."


def _refuse_blade_file(path: Path) -> BladeModel:
    raise InputError(f"{path}: this is a blade's property file, which does not say where the outputs lie. {_WANTED}")


def _setting_line(names: str) -> str:
    return rf"""^[ \t]*("[^"\n]*"|\S+)[ \t,]+({names})(\s|$)"""


# Each reader, with the suffix and with a line that give its files away.
_READERS: tuple[tuple[Callable[[Path], BladeModel], str | None, str], ...] = (
    (read_openfast, ".fst", _setting_line("EDFile|CompElast|ADAMSPrep")),
    (read_elastodyn, None, _setting_line("TipRad|HubRad|BldNodes")),
    (read_beamdyn, None, _setting_line("kp_total|member_total")),
    (read_hawc2, ".htc", r"^[ \t]*begin[ \t]+(new_htc_structure|main_body)\b"),
    (_refuse_blade_file, None, _setting_line("NBlInpSt|station_total")),
)


def _reader(path: Path, text: str) -> Callable[[Path], BladeModel] | None:
    text = text.replace("\u00a0", " ")
    by_content = (reader for reader, _, line in _READERS if re.search(line, text, re.I | re.M))
    by_suffix = (reader for reader, suffix, _ in _READERS if suffix == path.suffix.lower())
    return next(by_content, None) or next(by_suffix, None)


def is_model(path: Path) -> bool:
    """Whether a file is an aeroelastic code's input, by its name and its beginning. False if it cannot be read."""
    try:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            return _reader(path, decode(file.read(_HEAD_BYTES))) is not None
    except (OSError, ValueError):
        return False


def read_model(path: Path) -> BladeModel:
    """Blade 1 of the model whose input file this is. Files that do not describe that blade need not exist."""
    if reader := _reader(path, read_text(path)):
        return reader(path)
    raise InputError(f"{path}: this is not the input file of a known aeroelastic code. {_WANTED}")
