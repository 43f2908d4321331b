"""The sections of whatever file the `section` command is given."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from bladefatigue.common.errors import InputError, Note
from bladefatigue.common.text import read_text
from bladefatigue.common.yamlfile import read_yaml
from bladefatigue.job.inputs.blade import at_fraction, is_windio, windio_blade
from bladefatigue.job.inputs.sections import SectionDefinition
from bladefatigue.job.inputs.whole_blade import Blade
from bladefatigue.job.reading import read_layup
from bladefatigue.section.formats.foreign import becas_folder, read_mesh

_USUAL_FRACTIONS = tuple(tenth / 10 for tenth in range(10))
_FIRST_STATEMENT = re.compile(r"^[ \t]*([^\s!#%].*)", re.MULTILINE)


@dataclass(frozen=True)
class FailedStation:
    """A station at which the blade cannot be cut."""

    name: str
    span: float
    error: str


@dataclass(frozen=True)
class SectionSource:
    sections: list[SectionDefinition | FailedStation]
    blade: Blade | None  # where the file describes a whole blade
    notes: tuple[Note, ...]  # on the file as a whole


def open_source(path: Path, fractions: Sequence[float] | None = None) -> SectionSource:
    """A VABS or BECAS mesh stays in its own axes and units, and its span is NaN.

    A whole blade is cut at `fractions` of its span. By default, that is at the job's stations or else at every tenth.
    """
    if (folder := becas_folder(path)) or not _is_yaml(path):
        name = folder.resolve().name if folder else path.stem
        source = SectionSource([SectionDefinition(name, math.nan, 0.0, read_mesh(path))], None, ())
    elif is_windio(read_yaml(path)[0]):
        blade, notes = windio_blade(path)
        source = SectionSource([], replace(blade, auto=True), notes)
    else:
        layup = read_layup(path)
        source = SectionSource([*layup.sections.values()], layup.blade, layup.notes)
    if source.blade is None or math.isinf(source.blade.reach[1]):
        if fractions:
            raise InputError(f"{path}: --at picks stations of a whole blade of known length. Leave it out here.")
        return source
    if not (fractions or source.blade.auto):
        return source
    own = [] if fractions else [one for one in source.sections if one.name not in source.blade.listed]
    return replace(source, sections=own + _stations(source.blade, fractions or _USUAL_FRACTIONS, path))


def _stations(blade: Blade, fractions: Sequence[float], path: Path) -> list[SectionDefinition | FailedStation]:
    stations: list[SectionDefinition | FailedStation] = []
    for span, name in [at_fraction(blade, fraction, path) for fraction in dict.fromkeys(fractions)]:
        try:
            stations.append(blade.cut(span, name))
        except InputError as error:
            stations.append(FailedStation(name, span, str(error)))
    return stations


def _is_yaml(path: Path) -> bool:
    """By its name, or else by its first line that is no comment: that of a VABS file is two numbers."""
    if path.suffix.lower() in (".yaml", ".yml"):
        return True
    first = _FIRST_STATEMENT.search(read_text(path)[:100_000])
    return bool(first and not first[1][0].isdigit() and (":" in first[1] or first[1].startswith(("---", "{"))))
