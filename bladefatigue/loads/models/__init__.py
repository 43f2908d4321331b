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

__all__ = ["BladeModel", "ModelOutput", "blade_file_code", "is_model", "read_model"]

_HEAD_BYTES = 100_000
_WANTED = "Give an OpenFAST .fst file, the main input file of ElastoDyn or BeamDyn, or a HAWC2 .htc file."


def _setting_line(names: str) -> str:
    return rf"""^[ \t]*("[^"\n]*"|\S+)[ \t,]+({names})(\s|$)"""


# Each reader, with the suffix and with a line that give its files away.
_READERS: tuple[tuple[Callable[[Path], BladeModel], str | None, str], ...] = (
    (read_openfast, ".fst", _setting_line("EDFile|CompElast|ADAMSPrep")),
    (read_elastodyn, None, _setting_line("TipRad|HubRad|BldNodes")),
    (read_beamdyn, None, _setting_line("kp_total|member_total")),
    (read_hawc2, ".htc", r"^[ \t]*begin[ \t]+(new_htc_structure|main_body)\b"),
)
# A line that gives away each code's file of blade properties.
_BLADE_FILES = {
    "ElastoDyn": _setting_line("NBlInpSt"),
    "BeamDyn": _setting_line("station_total"),
    "HAWC2": r"^[ \t]*#[0-9]+\b(.*\n){1,20}?[ \t]*[$@][0-9]+[ \t]+[0-9]+",
}


def _has_line(text: str, line: str) -> bool:
    return re.search(line, text[:_HEAD_BYTES].replace("\u00a0", " "), re.I | re.M) is not None


def _blade_file_code(text: str) -> str | None:
    return next((code for code, line in _BLADE_FILES.items() if _has_line(text, line)), None)


def _reader(path: Path, text: str) -> Callable[[Path], BladeModel] | None:
    by_content = (reader for reader, _, line in _READERS if _has_line(text, line))
    by_suffix = (reader for reader, suffix, _ in _READERS if suffix == path.suffix.lower())
    return next(by_content, None) or next(by_suffix, None)


def is_model(path: Path) -> bool:
    """Whether a file is an aeroelastic code's input, by its name and its beginning. False if it cannot be read."""
    try:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            head = decode(file.read(_HEAD_BYTES))
    except (OSError, ValueError):
        return False
    return bool(_reader(path, head) or _blade_file_code(head))


def blade_file_code(path: Path) -> str | None:
    """The code whose file of blade properties this is, such as "BeamDyn". None for any other file."""
    return _blade_file_code(read_text(path))


def read_model(path: Path) -> BladeModel:
    """Blade 1 of the model whose input file this is. Files that do not describe that blade need not exist."""
    if reader := _reader(path, read_text(path)):
        return reader(path)
    if code := blade_file_code(path):
        raise InputError(f"{path}: this is {code}'s blade file, which does not say where the outputs lie. {_WANTED}")
    raise InputError(f"{path}: this is not the input file of a known aeroelastic code. {_WANTED}")
