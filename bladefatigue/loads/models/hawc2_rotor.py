"""The bodies of a HAWC2 model, and the hub radius, cone and tilt that follow from how they are joined."""

import math

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import InputError
from bladefatigue.loads.models.htc import Block, Htc


def find_body(htc: Htc, name: str) -> Block | None:
    """The block that defines a body: for a copy, that of its original."""
    bodies = {body.word("name"): body for body in htc.top.blocks("main_body")}
    for _ in bodies:
        if name not in bodies or not bodies[name].word("copy_main_body"):
            break
        name = bodies[name].word("copy_main_body")
    return bodies.get(name)


def centre_line(body: Block) -> Floats:
    """A body's c2_def: rows of x, y, z (m) and twist (deg, about +z)."""
    blocks = body.blocks("c2_def")
    rows = [command.numbers(5)[1:] for block in blocks for command in block.all("sec")]
    stated = blocks[0].find("nsec") if blocks else None
    if stated and stated.numbers(1)[0] != len(rows):
        raise stated.error(f"nsec is {stated.words[0]}, but {len(rows)} `sec` lines follow. Give the whole table.")
    if len(rows) < 2:
        raise InputError(f"{body.where}: the body has no c2_def with two `sec` lines or more. Give its centre line.")
    return np.array(rows)


def _joint(htc: Htc, name: str) -> Block | None:
    """The `base` or `relative` block that places a body."""
    joints = htc.top.blocks("base") + htc.top.blocks("relative")
    return next((joint for joint in joints if joint.word("mbdy", "body", "mbdy2", "body2") == name), None)


def _axes(htc: Htc, name: str) -> Floats | None:
    """A body's axes as columns in the global ones. None unless Euler angles lead to it from the ground."""
    axes = np.eye(3)
    for _ in htc.top.blocks("main_body"):
        joint = _joint(htc, name)
        if joint is None or any(command.name.endswith(("eulerpar", "axisangle")) for command in joint.commands):
            return None
        turn = np.eye(3)
        for command in joint.commands:
            for axis, angle in enumerate(command.numbers(3) if command.name.endswith("eulerang") else []):
                turn = turn @ _rotation(axis, math.radians(angle))
        axes = turn @ axes
        if joint.name == "base":
            return axes
        name = joint.word("mbdy1", "body1")
    return None


def _rotation(axis: int, angle: float) -> Floats:
    cos, sin = math.cos(angle), math.sin(angle)
    return np.roll(np.array([[1, 0, 0], [0, cos, -sin], [0, sin, cos]]), axis, axis=(0, 1))


def _shaft(htc: Htc) -> tuple[str, int]:
    """The shaft's body, and which of its axes the rotor turns about."""
    given = next((command for aero in htc.top.blocks("aero") for command in aero.all("hub_vec")), None)
    axis = abs(int(given.numbers(1, skip=1)[0])) if given else 3
    return given.word(0) if given else "shaft", min(max(axis, 1), 3) - 1


def hub_radius(htc: Htc, blade: str) -> float | None:
    """The length of the body that carries the blade on the shaft."""
    joint = _joint(htc, blade)
    name = joint.word("mbdy1", "body1") if joint else ""
    hub, hub_joint = find_body(htc, name), _joint(htc, name)
    if hub is None or hub_joint is None or hub_joint.word("mbdy1", "body1") != _shaft(htc)[0]:
        return None
    points = centre_line(hub)[:, :3]
    return float(np.linalg.norm(points[-1] - points[0]))


def cone_and_tilt(htc: Htc, blade: str) -> tuple[float, float] | tuple[None, None]:
    """In degrees. HAWC2's global y points downwind, and z down."""
    shaft, axis = _shaft(htc)
    shaft_axes, blade_axes = _axes(htc, shaft), _axes(htc, blade)
    if shaft_axes is None or blade_axes is None:
        return None, None
    upwind = shaft_axes[:, axis] * (-1 if shaft_axes[1, axis] > 0 else 1)
    cone, tilt = np.degrees(np.arcsin(np.clip([blade_axes[:, 2] @ upwind, -upwind[2]], -1, 1))).round(9) + 0.0
    return float(cone), float(tilt)
