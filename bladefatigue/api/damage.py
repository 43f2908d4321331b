"""The damage of one stress history."""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bladefatigue.common.errors import InputError
from bladefatigue.common.plain import plain_data
from bladefatigue.common.yamlfile import Place
from bladefatigue.counting import Counting, Residue
from bladefatigue.counting.cycles import as_signal, check_finite
from bladefatigue.fatigue import point_damage
from bladefatigue.job.inputs.materials import resolve_alone
from bladefatigue.section.material import ORTHOTROPIC

_LEAST_EXPOSURE = 1e-5  # a history in MPa, taken as Pa, stays below this


def damage(stress: ArrayLike, material: Mapping[str, Any], residue: Residue = "half") -> float:
    """The damage that one pass of a stress history in Pa does. The material fails at 1; static failure gives infinity.

    `material` is a mapping as in a job, of which only the strengths and `fatigue` are needed. The stress is that along
    the fibres, unless the material has a diagram for one other mode only. A diagram in strain needs the elastic
    constants too, and takes the stress as uniaxial. For `residue`, see `rainflow`: "repeat" suits a history that
    repeats until failure, and 1 / damage is then the number of passes.
    """
    counting, history = Counting(residue=residue), as_signal(stress)
    if len(history) == 0:
        raise InputError("The stress history is empty.")
    check_finite(history)
    place = Place.of_mapping("material")
    checks, elastic, notes = resolve_alone(plain_data(material, place), place)
    check = checks[0]
    if check.mode != "fibre" and len(checks) > 1:
        raise place.at("fatigue").error("the stress could be transverse or shear. Keep one of the two blocks.")
    scale = 1 / getattr(elastic, ORTHOTROPIC[check.components[0]]) if check.quantity == "strain" else 1.0
    loads = np.zeros((6, len(history)))
    loads[2] = history
    damages, exposures = point_damage(scale * np.eye(6)[2:3], loads, check.criterion, counting)

    for note in notes:
        if note.kind == "doubt":
            warnings.warn(f"material: {note.text}", stacklevel=2)
    if 0 < exposures[0] - check.criterion.exposure(0.0, 0.0) < _LEAST_EXPOSURE:
        warnings.warn(f"The stress is at most {np.abs(history).max():.3g} Pa. Is it in MPa? Give Pa.", stacklevel=2)
    return float(damages[0])
