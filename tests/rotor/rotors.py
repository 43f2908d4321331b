"""Rotor files for the tests."""

from pathlib import Path

import yaml

from bladefatigue.common.yamlfile import read_yaml
from bladefatigue.rotor import calculate, read_rotor

FOLDER = Path(__file__).resolve().parents[2] / "configs" / "rotor"
EXAMPLES = ["windpump", "virya_3b3", "virya_2_8b4", "gyroscopic", "composite"]

# An even rod of 3 kg/m from the axis to 2 m. In a wind of 10 m/s it turns at 25 rad/s.
ROD = {
    "radius": 2,
    "blades": 3,
    "thrust_coefficient": 0.8,
    "blade": {"chord": 0.1, "parts": {"rod": {"between": [0, 2], "mass_per_length": 3}}},
    "rated": {"wind": 10, "tip_speed_ratio": 5},
    "yaw": {"rate": 0},
}


def example(name):
    return FOLDER / f"{name}.yaml"


def write(folder, base=ROD, **changes):
    """A rotor file from a mapping or an example's name. `blade__chord=1` sets a key inside a block; None removes it."""
    data = read_yaml(example(base))[0] if isinstance(base, str) else yaml.safe_load(yaml.safe_dump(base))
    for keys, value in changes.items():
        *outer, last = keys.split("__")
        block = data
        for key in outer:
            block = block[key]
        block[last] = value
        if value is None:
            del block[last]
    path = folder / "rotor.yaml"
    path.write_text(yaml.safe_dump(data, sort_keys=False), encoding="utf-8")
    return path


def results(path):
    return calculate(read_rotor(path)).json()
