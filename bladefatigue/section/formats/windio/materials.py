"""A windIO material under the keys of a job's material block."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from bladefatigue.common.errors import InputError, Note, assumption, doubt, warning
from bladefatigue.section.formats.windio.entry import Entry
from bladefatigue.section.material import ORTHOTROPIC, Material, elastic_material

_CONSTANTS = {"E": ("E1", "E2", "E3"), "G": ("G12", "G13", "G23"), "nu": ("nu12", "nu13", "nu23")}
_STRENGTHS = {"Xt": ("Xt", "Yt"), "Xc": ("Xc", "Yc"), "S": ("S",)}
_NEARLY_INCOMPRESSIBLE = 0.49  # stands in for windIO's limit of 0.5, at which a solid has no finite stiffness


@dataclass(frozen=True)
class FileMaterial:
    values: dict[str, Any]
    # Notes on the constants. Each holds while the material has the value that stands beside it.
    findings: tuple[tuple[str, float, Note], ...]

    def notes(self, material: Material) -> list[Note]:
        """The findings that a job's overrides leave standing."""
        return [note for key, value, note in self.findings if getattr(material, key) == value]


def as_elastic(name: str, values: Mapping[str, Any]) -> tuple[Material, list[Note]]:
    constants = {key: values[key] for key in (*_CONSTANTS, *ORTHOTROPIC) if key in values}
    return elastic_material(name, values["density"], None, **constants)


def _listed(material: Entry, key: str) -> list[float]:
    """windIO takes a number or a list for most properties."""
    entry = material[key]
    return entry.numbers().tolist() if isinstance(entry.value, list) else [entry.number()]


def _constants(material: Entry) -> dict[str, float]:
    given = {key: _listed(material, key) for key in _CONSTANTS if key != "G" or key in material}
    for key, listed in given.items():
        if len(listed) not in (1, 3):
            raise material[key].error(f"found {len(listed)} numbers. Write one, or three for the material's axes.")
    if all(len(listed) == 1 for listed in given.values()) or ("G" not in given and len(set(given["E"])) == 1):
        return {key: listed[0] for key, listed in given.items() if key != "G" or listed[0]}
    given["G"] = _listed(material, "G")
    return {
        name: value for key, names in _CONSTANTS.items() for name, value in zip(names, given[key] * 3, strict=False)
    }


def _known(material: Entry, key: str) -> list[float]:
    """Zero means unknown."""
    listed = _listed(material, key) if key in material else []
    if any(value < 0 for value in listed):
        raise material[key].error(f"{key} is negative. Write it as a positive number, or 0 if it is unknown.")
    return listed


def _fatigue(material: Entry) -> dict[str, Any]:
    """`curves` holds (R, m, A) of S = A N^(-1/m). `m` is the exponent at R = -1, or else the steepest curve's."""
    exponents, intercepts = _known(material, "m"), _known(material, "A") or [0.0]
    if not any(exponents):
        return {}
    ratios = _listed(material, "R") if "R" in material else []
    if not ratios or len(ratios) == 1 < len(exponents):  # several exponents for one R are the segments of one curve
        return {"m": min(filter(None, exponents))}
    for key, listed in (("m", exponents), ("A", intercepts)):
        if len(listed) not in (1, len(ratios)):
            raise material[key].error(f"there are {len(listed)} values for {len(ratios)} of R. Give one for each.")
    rows = zip(ratios, exponents * len(ratios), intercepts * len(ratios), strict=False)
    curves = tuple((ratio, exponent, intercept or None) for ratio, exponent, intercept in rows if exponent)
    return {"m": min(curves, key=lambda curve: (curve[0] != -1, curve[1]))[1], "curves": curves}


def _is_stable(values: Mapping[str, Any]) -> bool:
    try:
        as_elastic("", values)
    except InputError:
        return False
    return True


def _made_solvable(name: str, values: dict[str, Any]) -> Iterator[tuple[str, float, Note]]:
    """Changes in `values` what windIO allows and thin-wall tools never use, but no solid can have."""
    if values.get("nu") == 0.5:
        values["nu"] = _NEARLY_INCOMPRESSIBLE
        text = f"Material '{name}': the windIO file's nu of 0.5 cannot be solved, so it is taken as {values['nu']}."
        yield "nu12", values["nu"], warning(text)
    elif "E3" in values and not _is_stable(values):
        for dropped in (("nu13", "nu23"), ("E3", "nu13", "nu23")):
            kept = {key: value for key, value in values.items() if key not in dropped}
            if _is_stable(kept):
                listed = ", ".join(f"{key} = {values.pop(key):.4g}" for key in dropped)
                text = (
                    f"Material '{name}': no stable material has the windIO file's {listed} beside its in-plane "
                    "constants. Usual values are taken in their place; give your own under `materials`."
                )
                yield "nu13", as_elastic(name, kept)[0].nu13, warning(text)
                return


def _slips(name: str, values: Mapping[str, Any], is_adhesive: bool) -> Iterator[tuple[str, float, Note]]:
    """Those in the elastic constants that published files are known to have."""
    if "E3" in values and values["E3"] == values["G12"]:
        text = f"In the windIO file, E3 of '{name}' equals G12 and looks like a copy of it. Check the value."
        yield "E3", values["E3"], warning(text, "windIO E3")
    if "E" in values and values["E"] < 1e7 and values["density"] > 900:
        text = f"In the windIO file, '{name}' has E = {values['E'] / 1e6:g} MPa. Check if GPa was meant."
        cure = " So soft a bond takes almost no stress. Override E and G under `materials`."
        yield "E1", values["E"], doubt("material_values", text + cure) if is_adhesive else warning(text)
    if len(curves := values.get("curves", ())) > 1 and all(ratio != -1 for ratio, *_ in curves):
        text = f"Material '{name}': the windIO file has no S-N curve at R = -1, so its m is that of the steepest."
        yield "density", values["density"], assumption(text)


def read_material(material: Entry, is_adhesive: bool = False) -> FileMaterial:
    """Elastic constants, density, and whatever is known of strengths, fatigue, ply thickness and source."""
    name = material["name"].text()
    values: dict[str, Any] = {"density": material["rho"].number(), **_constants(material)}
    findings = (*_made_solvable(name, values), *_slips(name, values | (fatigue := _fatigue(material)), is_adhesive))
    for key, names in _STRENGTHS.items():
        listed = _known(material, key)
        listed *= 2 if "E" in values else 1  # an isotropic material is as strong in every direction
        values |= {strength: value for strength, value in zip(names, listed, strict=False) if value}
    if any(ply := _known(material, "ply_t")):
        values["ply_thickness"] = ply[0]
    if (source := material.find("source") or material.find("description")) and isinstance(source.value, str):
        values["source"] = " ".join(source.value.split())
    return FileMaterial(values | fatigue, findings)
