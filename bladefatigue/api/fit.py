"""Materials from coupon tests."""

import os
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bladefatigue.common.errors import InputError
from bladefatigue.common.plain import is_frame
from bladefatigue.common.yamlfile import parse_yaml
from bladefatigue.coupons import FitOptions, fit_table

if TYPE_CHECKING:
    import pandas as pd


def fit(table: "str | os.PathLike[str] | pd.DataFrame", **options: Any) -> dict[str, dict[str, Any]]:
    """The material blocks that the command `fit` prints, as mappings by name, from a file or a DataFrame of coupons.

    The options are the command's: `diagram`, `values`, `material`, `layup`, `runouts`, `quantity` and `mode`. Add the
    safety factors to a material's `fatigue` before it goes to `damage`, and the elastic constants too for a job. What
    the command would warn of is given as Python warnings.
    """
    if not (is_frame(table) or isinstance(table, str | os.PathLike)):
        raise InputError(f"The coupons must be a DataFrame or the path of a table, not a {type(table).__name__}.")
    fitted, notes = fit_table(table if is_frame(table) else Path(table), FitOptions(**options))
    for note in notes:
        if note.is_warning:
            warnings.warn(note.text, stacklevel=2)
    materials: dict[str, dict[str, Any]] = parse_yaml("".join(one.block for one in fitted), Path("the fit"))[0]
    return materials
