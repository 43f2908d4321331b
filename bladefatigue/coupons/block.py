"""Fitted values as the YAML of a job's material."""

import json
import math
import re

from bladefatigue.coupons.columns import SHOWN_UNIT
from bladefatigue.coupons.diagrams import FittedDiagram, Values
from bladefatigue.coupons.laminates import Laminate
from bladefatigue.job.inputs.checks import STRENGTH_KEYS, Mode
from bladefatigue.job.inputs.strengths import Quantity

_LEVELS = ("amplitude", "D")  # the keys of a diagram that hold a stress or a strain


def material_block(laminate: Laminate, fitted: FittedDiagram, quantity: Quantity, mode: Mode, values: Values) -> str:
    """Indented to stand under `materials:`. What coupons cannot give is left as a comment, for a job to insist on."""
    name = laminate.name
    kind = "95 % survival at 95 % confidence" if values == "characteristic" else "mean values, not for design"
    gaps = [f"{STRENGTH_KEYS[mode][1]} is assumed, not tested."] * fitted.compression_assumed
    gaps += [remark[0].upper() + remark[1:] for remark in fitted.remarks]
    source = " ".join([f"Fitted to {len(laminate.coupons)} coupons of {name}: {kind}.", *gaps])
    key = name if re.fullmatch(r"[A-Za-z][\w-]*", name) else quoted(name)
    lines = [f"{key}:  # {kind}", "  # Add the elastic constants and the density.", f"  source: {quoted(source)}"]
    lines += [f"  {line}" for line in strength_lines(fitted, quantity, mode)]
    if diagram := diagram_lines(fitted, quantity, mode):
        lines += [
            "  fatigue:",
            "    # Add the safety factors: `gl` or `factors`.",
            "    # Or let `iec` or `dnv` choose them.",
        ]
        lines += [f"    {line}" for line in diagram]
    return "".join(f"  {line}\n" for line in lines)


def strength_lines(fitted: FittedDiagram, quantity: Quantity, mode: Mode) -> list[str]:
    lines = [
        f"# Add {key}: too few static tests." if math.isnan(strength) else f"{key}: {_level(strength, quantity)}"
        for key, strength in dict(zip(STRENGTH_KEYS[mode], (fitted.tension, fitted.compression), strict=True)).items()
    ]
    if fitted.compression_assumed:
        lines[-1] += "  # assumed: replace it with a tested value"
    return lines


def diagram_lines(fitted: FittedDiagram, quantity: Quantity, mode: Mode) -> list[str]:
    """The lines that stand under `fatigue:`."""
    if not fitted.parameters:
        return []
    lines = [f"diagram: {fitted.name}", *(["quantity: strain"] if quantity == "strain" else [])]
    for key, value in fitted.parameters.items():
        if isinstance(value, list):
            lines += ["curves:", *(f"  - {{R: {c.R:g}, A: {_level(c.A, quantity)}, m: {c.m:.5g}}}" for c in value)]
        else:
            lines.append(f"{key}: {_level(value, quantity) if key in _LEVELS else _number(value)}")
    if fitted.strength_loss:
        sides = (f"{side}: {C:g}" for side, C in vars(fitted.strength_loss).items() if math.isfinite(C))
        lines.append(f"strength_loss: {{{', '.join(sides)}}}")
    return lines if mode == "fibre" else [f"{mode}:", *(f"  {line}" for line in lines)]


def _level(value: float, quantity: Quantity) -> str:
    scale, unit = SHOWN_UNIT[quantity]
    return f"{value / scale:.5g} {unit}"


def _number(value: float) -> str:
    """With a decimal point before any exponent, since readers of YAML 1.1 take 1e+06 for text."""
    return re.sub(r"^(\d)e", r"\1.0e", f"{value:.5g}")


def quoted(text: str) -> str:
    return json.dumps("".join(letter if letter.isprintable() else " " for letter in text), ensure_ascii=False)
