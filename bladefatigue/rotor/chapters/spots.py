"""Critical spots: a stress range against an admissible one, and Miner's sum. The Arrakis module and its annexes."""

import math

from bladefatigue.common.errors import Problems, assumption, warning
from bladefatigue.rotor.blocks import Level, Spectrum, Spot
from bladefatigue.rotor.chapters.blade_root import root_moments, root_stress_range, write_blade_root
from bladefatigue.rotor.chapters.pump import rod_force
from bladefatigue.rotor.chapters.steps import write_shape
from bladefatigue.rotor.file import Rotor
from bladefatigue.rotor.matching import running_speed
from bladefatigue.rotor.sheet import Chapter, Column

# Table C1: admissible stress ranges in Pa for small, smooth, dry parts of mild steel (Fe 37), as (lowest, highest).
IN_TENSION = {
    "plain": (90e6, 120e6),
    "weld": (30e6, 40e6),
    "cut_thread": (30e6, 40e6),
    "notch": (40e6, 60e6),
    "rolled_thread": (40e6, 60e6),
}
PLAIN_IN_BENDING = 180e6
SMALL_PART = 0.02  # m, the size up to which the table holds


def _cut(rotor: Rotor, spot: Spot) -> float:
    return rotor.hub_radius if spot.radius is None else spot.radius


def _write_nominal_range(chapter: Chapter, rotor: Rotor, spot: Spot) -> float:
    if spot.load == "blade":
        return write_blade_root(chapter, rotor, _cut(rotor, spot), spot.section)
    if spot.moment_range is not None:
        moment = chapter.given("Moment range", "dM", spot.moment_range, "Nm")
        modulus = write_shape(chapter, spot.section, bends=True).flap_modulus
        return chapter.derive("Nominal stress range", "ds_n = dM / W", moment / modulus, "MPa")
    if spot.force_range is not None:
        force = chapter.given("Force range", "dF", spot.force_range, "N")
    else:
        pump = rotor.need(rotor.pump, "pump", "a spot with 'load: pump_rod'")
        force = chapter.given("Force range, from 0 to the rod's peak", "dF", rod_force(pump, pump.speed), "N")
    area = write_shape(chapter, spot.section, bends=False).area
    return chapter.derive("Nominal stress range", "ds_n = dF / A", force / area, "MPa")


def _write_table_value(chapter: Chapter, spot: Spot, detail: str) -> float:
    def note(text: str) -> str:
        return f"Spot '{chapter.title}': {text}"

    lowest, highest = IN_TENSION[detail]
    if detail == "plain" and spot.bends:
        lowest = PLAIN_IN_BENDING
    else:
        also = ", and no value for bending" if spot.bends else ""
        band = f"the table for mild steel has {lowest / 1e6:g} to {highest / 1e6:g} MPa in tension{also}"
        chapter.notes.append(assumption(note(f"{band}. The lowest is taken.")))
    if detail != "plain" and spot.stress_raiser > 1:
        text = "the table's value allows for the detail already, and the stress raiser counts it again."
        chapter.notes.append(warning(note(text)))
    if spot.bends and not spot.size_factor and (spot.section.diameter or spot.section.thickness or 0) > SMALL_PART:
        chapter.notes.append(warning(note("the table holds for parts up to 20 mm. Give a 'size_factor'.")))
    if detail == "plain" and not spot.surface_factor:
        chapter.notes.append(warning(note("the table holds for a smooth surface (1 µm). Give a 'surface_factor'.")))
    return chapter.given(f"Table for mild steel: {detail.replace('_', ' ')}", "ds_0", lowest, "MPa")


def _write_admissible_range(chapter: Chapter, spot: Spot) -> float:
    if spot.admissible_range:
        basic = chapter.given("Admissible range, given", "ds_0", spot.admissible_range, "MPa")
    else:
        basic = _write_table_value(chapter, spot, str(spot.detail))
    size = chapter.given("Size factor", "k_size", spot.size_factor or 1.0)
    surface = chapter.given("Surface factor", "k_surface", spot.surface_factor or 1.0)
    equation = "ds_adm = k_size * k_surface * ds_0"
    return chapter.derive("Admissible stress range", equation, size * surface * basic, "MPa", "admissible_range")


def _level(rotor: Rotor, spot: Spot, level: Level) -> tuple[float, float]:
    """A level's nominal stress range and its number of cycles: one to each revolution or stroke."""
    stress_range, speed = level.stress_range or 0.0, level.speed or 0.0
    if level.wind and rotor.yaw:
        speed = running_speed(rotor, level.wind)
        moments = root_moments(rotor, _cut(rotor, spot), level.wind, speed, rotor.yaw.rate)
        stress_range = root_stress_range(spot.section, *moments)
    elif level.speed is not None and rotor.pump:
        stress_range = rod_force(rotor.pump, speed) / spot.section.properties().area
    return stress_range, (level.cycles or 0.0) if level.time is None else level.time * speed / (2 * math.pi)


def _write_spectrum(chapter: Chapter, rotor: Rotor, spot: Spot, spectrum: Spectrum, admissible: float) -> float:
    """Writes Miner's sum, and returns the factor on all stresses at which it reaches 1."""
    chapter.given("Cycles allowed at the admissible range", "N_0", spectrum.reference_cycles)
    chapter.given("Exponent of the S-N line", "m", spectrum.m)
    chapter.rule("Cycles allowed at each level", "N = N_0 * (ds_adm / ds)^m")
    rows = []
    for level in spectrum.levels:
        nominal, cycles = _level(rotor, spot, level)
        stress_range = spot.stress_raiser * nominal
        allowed = spectrum.reference_cycles * (admissible / stress_range) ** spectrum.m if stress_range else math.inf
        name = f"{level.wind:g} m/s" if level.wind else "given" if level.speed is None else f"{level.speed:.3g} rad/s"
        rows.append((name, stress_range, cycles, allowed, cycles / allowed))
    columns = [
        Column("level", "Level"),
        Column("stress_range", "ds", "MPa"),
        Column("cycles", "n"),
        Column("allowed_cycles", "N"),
        Column("damage", "n/N"),
    ]
    chapter.table("spectrum", columns, rows)
    damage = chapter.given("Miner's sum", "D_M", sum(row[-1] for row in rows), key="damage")
    if not damage:
        return math.inf
    return chapter.derive("Margin on the spectrum's stresses", "S_D = D_M^(-1/m)", damage ** (-1 / spectrum.m))


def _spot_chapter(rotor: Rotor, name: str, spot: Spot) -> Chapter:
    chapter = Chapter(name, values={"name": name, "damage": math.nan})
    nominal = _write_nominal_range(chapter, rotor, spot)
    raiser = chapter.given("Stress raiser", "K", spot.stress_raiser)
    stress_range = chapter.derive("Stress range", "ds = K * ds_n", raiser * nominal, "MPa", "stress_range")
    admissible = _write_admissible_range(chapter, spot)
    margin = chapter.derive("Safety margin", "S = ds_adm / ds", admissible / stress_range)
    if spot.spectrum:
        margin = min(margin, _write_spectrum(chapter, rotor, spot, spot.spectrum, admissible))
    chapter.values |= {"margin": margin, "passes": margin >= 1}
    return chapter


def spots_chapter(rotor: Rotor, spots: dict[str, Spot]) -> Chapter:
    chapter, problems, checked = Chapter("Critical spots"), Problems(), []
    for name, spot in spots.items():
        with problems.gather():
            own = _spot_chapter(rotor, name, spot)
            chapter.include(own)
            checked.append(own.values)
    problems.raise_any()
    checked.sort(key=lambda values: values["margin"])
    chapter.values["ranking"] = checked
    chapter.heading("Ranking, the weakest first. A margin of 1 is the least that passes.")
    columns = [
        Column("name", "Spot"),
        Column("stress_range", "Stress range", "MPa"),
        Column("admissible_range", "Admissible", "MPa"),
        Column("damage", "Miner's sum"),
        Column("margin", "Margin"),
    ]
    rows = [[*(spot[column.key] for column in columns), "passes" if spot["passes"] else "FAILS"] for spot in checked]
    chapter.table(None, [*columns, Column("passes", "Verdict")], rows)
    return chapter
