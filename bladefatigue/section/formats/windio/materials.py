"""A windIO material under the keys of a job's material block."""

from collections.abc import Iterator, Mapping

from bladefatigue.common.errors import Note, warning
from bladefatigue.section.formats.windio.entry import Entry

_ORTHOTROPIC = {"E": ("E1", "E2", "E3"), "G": ("G12", "G13", "G23"), "nu": ("nu12", "nu13", "nu23")}
_FATIGUE = {"Xt": ("Xt", "Yt"), "Xc": ("Xc", "Yc"), "S": ("S",), "m": ("m",)}
FATIGUE_KEYS = tuple(key for keys in _FATIGUE.values() for key in keys)


def _listed(entry: Entry) -> list[float]:
    return entry.numbers().tolist() if isinstance(entry.value, list) else [entry.number()]


def read_material(material: Entry) -> dict[str, float]:
    """Elastic constants, density, and those strengths and the S-N exponent that are known: zero means unknown."""
    values = {"density": material["rho"].number()}
    if isinstance(material["E"].value, list):
        for key, names in _ORTHOTROPIC.items():
            values |= zip(names, material[key].numbers(3).tolist(), strict=True)
    else:
        values |= {"E": material["E"].number(), "nu": material["nu"].number()}
        if "G" in material and material["G"].number():
            values["G"] = material["G"].number()
    for key, known in _FATIGUE.items():
        if key in material:
            listed = _listed(material[key])
            if any(value < 0 for value in listed):
                raise material[key].error(f"{key} is negative. Write it as a positive number, or 0 if it is unknown.")
            values |= {name: value for name, value in zip(known, listed, strict=False) if value}
    return values


def doubts(name: str, values: Mapping[str, float]) -> Iterator[Note]:
    """Slips in the elastic constants that published files are known to have."""
    if "E3" in values and values["E3"] == values["G12"]:
        yield warning(f"In the windIO file, E3 of '{name}' equals G12 and looks like a copy of it. Check the value.")
    if "E" in values and values["E"] < 1e7 and values["density"] > 900:
        yield warning(f"In the windIO file, '{name}' has E = {values['E'] / 1e6:g} MPa. Check if GPa was meant.")
