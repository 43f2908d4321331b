"""From a table of coupons to each laminate's curves, diagram and material block."""

from dataclasses import dataclass
from typing import get_args

from bladefatigue.common.errors import InputError, Note, suggest, warning
from bladefatigue.common.tables import TableSource
from bladefatigue.coupons.block import material_block
from bladefatigue.coupons.columns import open_table
from bladefatigue.coupons.diagrams import DIAGRAMS, FittedDiagram, Values, fit_diagram
from bladefatigue.coupons.laminates import Laminate, fit_laminates
from bladefatigue.coupons.table import read_coupons
from bladefatigue.job.inputs.checks import STRENGTH_KEYS, Mode
from bladefatigue.job.inputs.strengths import Quantity


@dataclass(frozen=True)
class FitOptions:
    """The options of `fit`."""

    diagram: str | None = None
    values: Values = "characteristic"
    material: str | None = None
    layup: str | None = None
    runouts: str = "censored"
    quantity: Quantity = "stress"
    mode: Mode = "fibre"

    def __post_init__(self) -> None:
        choices = {"diagram": DIAGRAMS, "values": get_args(Values), "runouts": ("censored", "omit")}
        for key, words in (choices | {"quantity": get_args(Quantity), "mode": get_args(Mode)}).items():
            if (given := getattr(self, key)) not in words and (key, given) != ("diagram", None):
                raise InputError(f"There is no {key} '{given}' to fit. {suggest(str(given), words)}")


@dataclass(frozen=True)
class FittedLaminate:
    laminate: Laminate
    diagram: FittedDiagram
    block: str


def fit_table(source: TableSource, options: FitOptions) -> tuple[list[FittedLaminate], list[Note]]:
    table = open_table(source)
    coupons, notes = read_coupons(table, options.quantity, options.material, options.layup)
    try:
        laminates, remarks = fit_laminates(coupons, options.runouts != "omit", options.diagram in ("best", "boerstra"))
    except InputError as error:
        raise InputError(*(f"{table.path}: {problem}" for problem in error.problems)) from None
    notes += remarks
    fitted = []
    for laminate in laminates:
        diagram = fit_diagram(laminate, options.diagram, options.mode, options.values)
        notes += [warning(f"{laminate.name}: {remark}") for remark in diagram.remarks]
        if diagram.compression_assumed:
            tension, compression = STRENGTH_KEYS[options.mode]
            share = diagram.compression / diagram.tension
            text = (
                f"too few static tests in compression, so {compression} is assumed: {share:.2f} of {tension}. Test it."
            )
            notes.append(warning(f"{laminate.name}: {text}"))
        block = material_block(laminate, diagram, options.quantity, options.mode, options.values)
        fitted.append(FittedLaminate(laminate, diagram, block))
    return fitted, notes
