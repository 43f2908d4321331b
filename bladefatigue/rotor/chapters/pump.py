"""The force in the rod of a piston pump without an air chamber: formula 3 of the Arrakis module."""

from bladefatigue.rotor.blocks import Pump
from bladefatigue.rotor.file import Rotor
from bladefatigue.rotor.mass import GRAVITY
from bladefatigue.rotor.sheet import Chapter

WATER_DENSITY = 1000.0  # kg/m3


def _forces(pump: Pump, speed: float) -> tuple[float, float]:
    """The forces that carry the water column and that accelerate it at the start of the upstroke."""
    piston, main = pump.piston.properties().area, pump.rising_main.properties().area
    column = WATER_DENSITY * pump.head * piston
    return column * GRAVITY, column * piston / main * pump.stroke / 2 * speed**2


def rod_force(pump: Pump, speed: float) -> float:
    """The peak force, which is also the range, since the rod is slack on the downstroke."""
    return pump.overshoot * sum(_forces(pump, speed))


def pump_chapter(rotor: Rotor, pump: Pump) -> Chapter:
    chapter = Chapter("Pump rod force")
    chapter.given("Density of water", "rho_w", WATER_DENSITY, "kg/m3")
    chapter.given("Gravity", "g", GRAVITY, "m/s2")
    chapter.given("Lifting height", "H", pump.head, "m")
    chapter.given("Area of the piston", "A_p", pump.piston.properties().area, "m2")
    chapter.given("Area of the rising main", "A_r", pump.rising_main.properties().area, "m2")
    chapter.given("Stroke", "s", pump.stroke, "m")
    chapter.given("Crank speed", "omega", pump.speed, "rad/s")
    chapter.given("Overshoot factor", "k", pump.overshoot)
    static, accelerating = _forces(pump, pump.speed)
    chapter.derive("Force that carries the water", "F_s = rho_w * g * H * A_p", static, "N", "static_force")
    equation = "F_a = rho_w * H * s * omega^2 * A_p^2 / (2 * A_r)"
    chapter.derive("Force that accelerates it", equation, accelerating, "N", "acceleration_force")
    chapter.derive("Peak force in the rod", "F_p = k * (F_s + F_a)", rod_force(pump, pump.speed), "N", "rod_force")
    return chapter
