"""`fit`: S-N curves, strengths and a diagram from a table of coupon tests."""

import argparse
from dataclasses import asdict, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bladefatigue.cli.output import say, say_notes, show, show_json
from bladefatigue.common.layout import figure, table

if TYPE_CHECKING:
    from bladefatigue.coupons import Laminate


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "table",
        type=Path,
        metavar="COUPONS.csv",
        help="CSV or .xlsx, one row to a coupon, with R, max stress [MPa], min stress [MPa], cycles and runout",
    )
    parser.add_argument(
        "--diagram",
        choices=("best", "piecewise_linear", "boerstra", "linear_goodman", "shifted_goodman", "sn_curve"),
        metavar="NAME",
        help="the diagram of the material block: %(choices)s. `best` is the diagram and damage rule that predict "
        "spectrum tests best from such coupons (default: the curves, as piecewise_linear)",
    )
    parser.add_argument("--material", metavar="TEXT", help="only the materials whose name holds this text")
    parser.add_argument("--layup", metavar="TEXT", help="only the layups whose name holds this text")
    parser.add_argument(
        "--runouts",
        choices=("censored", "omit"),
        default="censored",
        help="take a run-out as a lower bound on its life (the default), or leave it out",
    )
    parser.add_argument(
        "--quantity", choices=("stress", "strain"), default="stress", help="the columns to fit (default: stress)"
    )
    parser.add_argument(
        "--values",
        choices=("characteristic", "mean"),
        default="characteristic",
        help="what the material block holds (default: characteristic, 95 %% survival at 95 %% confidence)",
    )
    parser.add_argument(
        "--mode",
        choices=("fibre", "transverse", "shear"),
        default="fibre",
        help="how the coupons were loaded, which sets the keys of the material block (default: fibre)",
    )
    parser.add_argument("--plot", type=Path, metavar="PLOT.png", help="draw the coupons and curves: PNG, SVG or PDF")
    parser.add_argument("--json", action="store_true", help="print JSON, in SI")


def execute(arguments: argparse.Namespace) -> None:
    from bladefatigue.coupons import SHOWN_UNIT, FitOptions, fit_table

    options = FitOptions(**{field.name: getattr(arguments, field.name) for field in fields(FitOptions)})
    fitted, notes = fit_table(arguments.table, options)
    say_notes(notes)
    if arguments.plot:
        from bladefatigue.coupons.plot import save_plot

        save_plot(fitted, arguments.quantity, arguments.plot)
        say(f"Drew the curves in {arguments.plot}.")
    if arguments.json:
        listed = [
            _as_json(one.laminate)
            | {"diagram": one.diagram.name if one.diagram.parameters else None, "block": one.block}
            for one in fitted
        ]
        settings = {"quantity": arguments.quantity, "runouts": arguments.runouts}
        show_json(settings | {"laminates": listed, "notes": [asdict(note) for note in notes]})
        return
    show(f"S = A·N^(-1/m), where S is the peak absolute {arguments.quantity} of a cycle.")
    show("95/95 is the characteristic value: 95 % survival at 95 % confidence.")
    show(f"Run-outs {'are left out' if arguments.runouts == 'omit' else 'count as lower bounds on life'}.\n")
    for one in fitted:
        _show_laminate(one.laminate, *SHOWN_UNIT[arguments.quantity])
    show("To paste into a job:\n\nmaterials:\n" + "".join(one.block for one in fitted).rstrip())


def _show_laminate(laminate: "Laminate", scale: float, unit: str) -> None:
    show(laminate.name)
    if laminate.curves:
        header = ["R", "failures", "run-outs", "m", f"mean A ({unit})", f"95/95 A ({unit})", "st. dev. of log10 N"]
        rows = [
            [
                *(f"{value:g}" for value in (fit.mean.R, fit.failures, fit.runouts)),
                f"{fit.mean.m:.2f}",
                *(figure(curve.A / scale, 4) for curve in (fit.mean, fit.characteristic)),
                f"{fit.scatter:.2f}",
            ]
            for fit in laminate.curves
        ]
        show(table(header, rows, "  ") + "\n")
    static = [
        [side, str(fit.coupons), *(figure(value / scale, 4) for value in (fit.mean, fit.characteristic, fit.deviation))]
        for side, fit in (("tension", laminate.tension), ("compression", laminate.compression))
        if fit
    ]
    if static:
        header = ["static strength", "coupons", f"mean ({unit})", f"95/95 ({unit})", f"st. dev. ({unit})"]
        show(table(header, static, "  ") + "\n")


def _as_json(laminate: "Laminate") -> dict[str, Any]:
    curves = [
        {
            "R": fit.mean.R,
            "m": fit.mean.m,
            "A_mean": fit.mean.A,
            "A_characteristic": fit.characteristic.A,
            "log_life_deviation": fit.scatter,
            "failures": fit.failures,
            "runouts": fit.runouts,
        }
        for fit in laminate.curves
    ]
    static = {"tension": laminate.tension, "compression": laminate.compression}
    strengths = {side: asdict(fit) if fit else None for side, fit in static.items()}
    return {"material": laminate.material, "layup": laminate.layup, "curves": curves, **strengths}
