"""Fits the library of laminates to public coupons. `python -m validation.library` writes the library's file anew."""

import math
import textwrap
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from bladefatigue.coupons.block import diagram_lines, quoted, strength_lines
from bladefatigue.coupons.columns import open_table
from bladefatigue.coupons.diagrams import fit_diagram
from bladefatigue.coupons.laminates import fit_laminates
from bladefatigue.coupons.table import Coupon, read_coupons
from bladefatigue.job.inputs.checks import Mode
from bladefatigue.job.inputs.library import LIBRARY_FILE
from validation.files import shared_folder

HEADER = """\
# The library of laminates: characteristic values (95 % survival at 95 % confidence), but no design values.
# Written by `python -m validation.library`, which fits them to public coupons as `fit --diagram best` does.
"""
SNL = "SNL/MSU/DOE Composite Material Fatigue Database v29.0"
CASTRO = "Castro et al. 2015"


@dataclass(frozen=True)
class Entry:
    source: str
    constants: dict[str, str]  # the elastic ones and the density, as a job has them
    coupons: dict[Mode, list[Coupon]]


class Sheets:
    """The sheets of the SNL/MSU/DOE workbook, saved as text."""

    def __init__(self, folder: Path) -> None:
        names = "uni", "biax", "multidirectional"
        self.rows = pd.concat(pd.read_csv(folder / f"{name}.tsv", sep="\t", dtype=str) for name in names)
        text = (folder / "three_dimensional.tsv").read_text(encoding="utf-8")
        self.block = [line.split("\t") for line in text.splitlines()]  # static tests of one thick glass laminate

    def _of(self, material: str, layup: str) -> pd.DataFrame:
        return self.rows[(self.rows["Material"] == material) & self.rows["Lay-up"].str.contains(layup, regex=False)]

    def coupons(self, material: str, layup: str = "") -> list[Coupon]:
        return read_coupons(open_table(self._of(material, layup)))[0]

    def modulus(self, material: str, layup: str = "") -> str:
        return f"{pd.to_numeric(self._of(material, layup)['E, GPa'], errors='coerce').median():.3g} GPa"

    def block_values(self, direction: str, coupon: str, column: int) -> list[float]:
        """A column of the thick laminate's tests in one direction, for the coupons whose name starts so."""
        rows = (row for row in self.block if len(row) > column and row[1] == direction and row[2].startswith(coupon))
        return [float(row[column]) for row in rows]


def _static(strengths: list[float]) -> list[Coupon]:
    return [Coupon("", "", None, 1e6 * strength, 1, False) for strength in strengths]


def _mean(values: list[float]) -> str:
    return f"{math.fsum(values) / len(values):.3g}"


def entries(folder: Path) -> dict[str, Entry]:
    snl = Sheets(folder / "snl_sheets")
    biax = snl.coupons("DB-BIAX-SWA-EP1")
    adhesive = pd.read_csv(folder / "adhesive/srinivasan_bulk_adhesives.csv")
    adhesive = adhesive[adhesive["specimen name"].str.startswith("BB")]
    adhesive = adhesive.rename(columns={"maximum stress": "max stress [MPa]", "last logged cycle": "cycles"})
    return {
        "glass_ud": Entry(
            f"{SNL}: unidirectional glass/epoxy. UNI-PPG1200-EP1 in tension, UNI-PPG1250-EP1 at R = -1 and 10, and "
            "UNI-PPG1200-EP5 across the fibres, at R = 0.1 only. Xc, Yc, S, G12 and nu12 are of its thick E-LT-5500 "
            "laminate. The shear diagram takes half the stress in the ±45° DB-BIAX-SWA-EP1. The density is assumed.",
            {
                "E1": snl.modulus("UNI-PPG1200-EP1"),
                "E2": snl.modulus("UNI-PPG1200-EP5", "90"),
                "G12": f"{_mean(snl.block_values('LTZ', 'I12', 7))} GPa",
                "nu12": _mean(snl.block_values("LTZ", "LT1", 7)),
                "density": "1920",
            },
            {
                "fibre": snl.coupons("UNI-PPG1200-EP1")
                + [one for one in snl.coupons("UNI-PPG1250-EP1") if one.R in (-1, 10)]
                + _static(snl.block_values("LTZ", "LT3", 4)),
                "transverse": snl.coupons("UNI-PPG1200-EP5", "90") + _static(snl.block_values("TLZ", "TL4", 4)),
                "shear": [replace(one, peak=one.peak / 2) for one in biax if one.R is not None]
                + _static(snl.block_values("LTZ", "I12", 5)),
            },
        ),
        "glass_biax": Entry(
            f"{SNL}: ±45° glass/epoxy DB-BIAX-SWA-EP1, taken to be the same across as along. "
            f"G12, nu12 and the density are those of the biax of {CASTRO}.",
            dict.fromkeys(("E1", "E2"), snl.modulus("DB-BIAX-SWA-EP1"))
            | {"G12": "11.8 GPa", "nu12": "0.49", "density": "1780"},
            {"fibre": biax, "transverse": biax},
        ),
        "glass_triax": Entry(
            f"{SNL}: 0° and ±45° glass/epoxy MD-QQ1-EP2-S, along and across the 0° fibres. "
            f"G12, nu12 and the density are those of the triax of {CASTRO}.",
            {"E1": snl.modulus("MD-QQ1-EP2-S", "(0)"), "E2": snl.modulus("MD-QQ1-EP2-S", "(90)")}
            | {"G12": "7.2 GPa", "nu12": "0.39", "density": "1850"},
            {"fibre": snl.coupons("MD-QQ1-EP2-S", "(0)"), "transverse": snl.coupons("MD-QQ1-EP2-S", "(90)")},
        ),
        "carbon_ud": Entry(
            f"{SNL}: unidirectional carbon prepreg with ±45° glass faces, MD-P2B, along and across the carbon. "
            f"G12 and nu12 are those of the carbon of {CASTRO}. The density is assumed.",
            {"E1": snl.modulus("MD-P2B", "(0)"), "E2": snl.modulus("MD-P2B", "(90)")}
            | {"G12": "5.99 GPa", "nu12": "0.27", "density": "1600"},
            {"fibre": snl.coupons("MD-P2B", "(0)"), "transverse": snl.coupons("MD-P2B", "(90)")},
        ),
        "adhesive": Entry(
            "Bulk blade adhesive, series BB, tested at R = 0.1 only by D. Srinivasan "
            "(doi 10.1016/j.polymertesting.2023.107975). E, nu, the density and the strengths are those of the "
            "IEA 22 MW blade's windIO file, and not characteristic.",
            {"adhesive": "true", "E": "4.56 GPa", "nu": "0.3", "density": "1100", "S": "36.61 MPa"},
            {"fibre": read_coupons(open_table(adhesive))[0] + _static([61.51, -65.36] * 3)},
        ),
    }


def library_text(shared: Path) -> str:
    lines = []
    for name, entry in entries(shared / "public" / "fatigue").items():
        source = textwrap.wrap(quoted(entry.source), 108, break_on_hyphens=False, subsequent_indent="  ")
        own = [f"source: {source[0]}", *source[1:], *(f"{key}: {value}" for key, value in entry.constants.items())]
        fatigue = []
        for mode, coupons in entry.coupons.items():
            (laminate,), _ = fit_laminates([replace(one, material=name, layup="") for one in coupons])
            fitted = fit_diagram(laminate, "best", mode, "characteristic")
            assert not fitted.compression_assumed
            own += strength_lines(fitted, "stress", mode)
            fatigue += diagram_lines(fitted, "stress", mode)
        lines += ["", f"{name}:", *(f"  {line}" for line in own), "  fatigue:", *(f"    {line}" for line in fatigue)]
    return HEADER + "\n".join(lines) + "\n"


if __name__ == "__main__":
    LIBRARY_FILE.write_text(library_text(shared_folder()), encoding="utf-8")
