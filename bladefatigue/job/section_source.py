"""The sections of whatever file the `section` command is given."""

import math
import re
from collections.abc import Sequence
from pathlib import Path

from bladefatigue.common.errors import InputError
from bladefatigue.common.text import read_text
from bladefatigue.common.yamlfile import read_yaml
from bladefatigue.job.inputs.blade import is_windio, windio_sections
from bladefatigue.job.inputs.sections import SectionDefinition
from bladefatigue.job.reading import read_sections
from bladefatigue.section.formats.foreign import becas_folder, read_mesh

_USUAL_FRACTIONS = tuple(tenth / 10 for tenth in range(10))
_FIRST_STATEMENT = re.compile(r"^[ \t]*([^\s!#%].*)", re.MULTILINE)


def read_source(path: Path, fractions: Sequence[float] | None) -> list[SectionDefinition]:
    """A VABS or BECAS mesh stays in its own axes and units, and its span is NaN."""
    folder = becas_folder(path)
    is_mesh = folder is not None or not _is_yaml(path)
    if not is_mesh and is_windio(read_yaml(path)[0]):
        return windio_sections(path, list(dict.fromkeys(fractions or _USUAL_FRACTIONS)))
    if fractions:
        raise InputError(f"{path}: --at picks stations of a windIO blade, which this is not. Leave it out.")
    if is_mesh:
        return [SectionDefinition(folder.resolve().name if folder else path.stem, math.nan, 0.0, read_mesh(path))]
    return read_sections(path)


def _is_yaml(path: Path) -> bool:
    """By its name, or else by its first line that is no comment: that of a VABS file is two numbers."""
    if path.suffix.lower() in (".yaml", ".yml"):
        return True
    first = _FIRST_STATEMENT.search(read_text(path)[:100_000])
    return bool(first and not first[1][0].isdigit() and (":" in first[1] or first[1].startswith(("---", "{"))))
