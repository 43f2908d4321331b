"""Damage-equivalent loads from Python."""

import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from bladefatigue.common.errors import InputError
from bladefatigue.counting import Residue
from bladefatigue.equivalent.campaign import equivalent_loads as count_equivalents
from bladefatigue.equivalent.campaign import open_campaign
from bladefatigue.equivalent.options import USUAL_EXPONENT, checked_option
from bladefatigue.equivalent.rows import one_table, rows_by_period
from bladefatigue.equivalent.signals import Selection
from bladefatigue.execution.opening import open_workers

if TYPE_CHECKING:
    import pandas as pd


def equivalent_loads(
    source: Any,
    *,
    channels: str | Sequence[str] = (),
    moments: Sequence[tuple[str, str]] = (),
    sections: str | Sequence[str] = (),
    m: float | Sequence[float] = USUAL_EXPONENT,
    directions: int = 12,
    frequency: float = 1.0,
    cycles: float | None = None,
    ultimate: float | str | Sequence[float | str] = (),
    fixed_mean: float | str | Sequence[float | str] = (),
    start: float | None = None,
    end: float | None = None,
    residue: Residue | None = None,
) -> "pd.DataFrame":
    """Damage-equivalent ranges, as the table that `bladefatigue del --csv` writes. The keywords are its flags.

    `source` is a job (a path or a mapping), or a load file or a DataFrame of loads, or a list of those two.
    Whatever looks wrong in the input is given as a Python warning.
    """
    import pandas as pd

    pairs = [moments] if moments and isinstance(moments[0], str) else moments
    if any(len(pair) != 2 for pair in pairs):
        raise InputError("`moments` holds pairs of channels. Write it as [('RootMxb1', 'RootMyb1')].")
    selection = Selection(
        channels=tuple(_listed(channels)),
        pairs=tuple((pair[0], pair[1]) for pair in pairs),
        sections=tuple(_listed(sections)),
        directions=int(checked_option("directions", directions)),
        ultimates=tuple(map(str, _listed(ultimate))),
        fixed_means=tuple(map(str, _listed(fixed_mean))),
    )
    start, end, cycles = (
        None if value is None else checked_option(name, value)
        for name, value in (("start", start), ("end", end), ("cycles", cycles))
    )
    exponents = list(dict.fromkeys(checked_option("m", one) for one in _listed(m) or [USUAL_EXPONENT]))
    campaign = open_campaign(
        list(source) if isinstance(source, list | tuple) else [source], selection, start, end, residue
    )
    with open_workers() as workers:
        found = count_equivalents(workers, campaign, exponents, checked_option("frequency", frequency), cycles)
    for note in found.notes:
        if note.is_warning:
            warnings.warn(note.text, stacklevel=2)
    header, rows = one_table(rows_by_period(found))
    return pd.DataFrame(rows, columns=header)


def _listed(given: Any) -> list[Any]:
    given = given.tolist() if hasattr(given, "tolist") else given
    return list(given) if isinstance(given, list | tuple | range) else [given]
