"""The worked examples of the sources, within 2 %.

A. Kragten, reports KD 484 (VIRYA-3B3) and KD 319 (VIRYA-2.8B4); Arrakis, training module "Technical calculations".
"""

import math

import pytest

from tests.rotor.rotors import example, results

MPA, RPM = 1e6, math.pi / 30

# r, lambda_r, phi, c, Cl needed, Cl built, Re / 1e5, the chart's Re, alpha, alpha built, beta, beta built, Cd/Cl
TABLE_1 = {}
TABLE_1["virya_3b3"] = """
  1.5   6.5  5.8 0.15 0.43 0.38 3.27 4.2 -0.7 -1.2 6.5 7.0 0.027
1.275 5.525  6.8 0.15 0.51 0.49 2.78 2.3 -0.1 -0.2 6.9 7.0 0.034
 1.05  4.55  8.3 0.15 0.61 0.63 2.30 2.3  1.0  1.3 7.3 7.0 0.029
0.825 3.575 10.4 0.15 0.76 0.80 1.82 2.3  2.8  3.4 7.6 7.0 0.025
  0.6   2.6 14.0 0.15 1.00 1.05 1.34 1.2  6.4  7.0 7.6 7.0 0.040
0.375 1.625 21.1 0.15 1.40 0.85 0.88 1.2    - 14.0   - 7.0 0.025
0.225 0.975 30.5 0.15 1.74    - 0.59 1.2    - 23.5   - 7.0     -
0.075 0.325 48.0 0.15 1.39    - 0.37 1.2    - 41.0   - 7.0     -
"""
TABLE_1["virya_2_8b4"] = """
1.4   2.5 14.5 0.3285 0.86 0.97 2.27 2.5 1.3  2.5 13.2   12 0.034
1.2 2.143 16.7 0.3285 0.97 0.96 1.97 1.7 3.0  2.9 13.7 13.8 0.041
  1 1.786 19.5 0.3285 1.10 1.05 1.67 1.7 4.5  3.9 15.0 15.6 0.045
0.8 1.429 23.3 0.3285 1.25 1.23 1.38 1.2 6.1  5.9 17.2 17.4 0.045
0.6 1.071 28.7 0.3285 1.41 1.42 1.11 1.2 9.0  9.5 19.7 19.2 0.094
0.4 0.714 36.3 0.3285 1.49 1.29 0.86 1.2   - 15.3    -   21 0.235
"""

# lambda, Cp (3B3) or Cq (2.8B4), then for each wind speed: rpm, and power (3B3) or torque (2.8B4)
TABLE_2 = {}
TABLE_2["virya_3b3"] = """
 3.5  0.16  66.8 18.3  89.1  43.4 111.4  84.8 133.7 146.6 155.4 230.1 172.2 313.1 183.3 377.9
   5 0.335  95.5 38.4 127.3  90.9 159.2 177.6 191.0 306.9 222.0 481.8 246.0 656.6 261.9 791.2
 6.5   0.4 124.1 45.8 165.5 108.6 206.9 212.1 248.3 366.4 288.6 575.3 319.8 782.8 340.4 944.7
   8  0.34 152.8 38.9 203.7  92.3 254.6 180.3 305.6 311.5 355.2 489.0 393.6 665.4 419.0 803.0
 9.5 0.165 181.4 18.9 241.9  44.8 302.4  87.5 362.9 151.2 421.7 237.3 467.3 322.9 497.6 389.7
10.4     0 198.6    0 264.8     0 331.0     0 397.3     0 461.7     0 511.6     0 544.7     0
"""
TABLE_2["virya_2_8b4"] = """
  0  0.054    0 1.12    0 2.51     0  4.47     0  6.98     0  9.86     0 12.24     0 13.41
0.5   0.07  6.8 1.45 10.2 3.26  13.6  5.79  17.1  9.05  20.2 12.78  22.6 15.86  23.6 17.38
  1  0.095 13.6 1.97 20.5 4.42  27.3  7.86  34.1 12.28  40.4 17.35  45.1 21.53  47.3 23.59
1.5   0.14 20.5 2.90 30.7 6.52  40.9 11.59  51.2 18.10  60.6 25.56  67.7 31.72  70.9 34.76
  2 0.1725 27.3 3.57 40.9 8.03  54.6 14.28  68.2 22.31  80.8 31.50  90.3 39.08  94.5 42.83
2.5  0.152 34.1 3.14 51.2 7.08  68.2 12.58  85.3 19.65 101.1 27.75 112.9 34.44 118.1 37.74
  3  0.115 40.9 2.38 61.4 5.35  81.9  9.52 102.3 14.87 121.3 21.00 135.4 26.06 141.8 28.55
3.5 0.0629 47.7 1.30 71.6 2.93  95.5  5.21 119.4  8.13 141.5 11.49 158.0 14.25 165.4 15.62
  4      0 54.6    0 81.9    0 109.1     0 136.4     0 161.7     0 180.6     0 189.0     0
"""


def near(value):
    return pytest.approx(value, rel=0.02)


def test_windpump():
    found = results(example("windpump"))
    rod, root = found["spots"]["ranking"]
    assert found["pump"] == near({"static_force": 2345, "acceleration_force": 1018, "rod_force": 6726})
    assert (rod["name"], root["name"]) == ("pump rod coupling", "blade root")
    assert (rod["stress_range"], rod["margin"]) == near((33 * MPA, 1.2))
    assert (root["weight_moment"], root["thrust_moment"], root["gyroscopic_moment"]) == near((198, 147, 265))
    assert (root["stress_range"], root["admissible_range"]) == near((78 * MPA, 108 * MPA))
    assert root["section_modulus"] == near(8670e-9)
    assert rod["passes"] and root["passes"]


@pytest.mark.parametrize(
    ("name", "stresses", "others", "reverses"),
    [
        ("virya_3b3", (126, 91, 32, 59, 123, 89, 230), (67, 68, 0.80, 2.16, 0.58, 1.28, 37.7, 17.4), False),
        ("virya_2_8b4", (88, 34, 69, -35, 103, 81, 140), (33.3, 31.6, 2.50, 1.57, 0.96, 3.88, 17.8, 24.9), True),
    ],
)
def test_virya_connection(name, stresses, others, reverses):
    found = results(example(name))["connection"]
    keys = ["thrust_stress", "relieved_stress", "gyroscopic_stress_amplitude", "lowest_stress", "highest_stress"]
    assert [found[key] / MPA for key in [*keys, "locked_stress", "allowable_stress"]] == near(stresses)
    keys = ["thrust", "thrust_moment", "elastic_angle_deg", "hinged_angle_deg", "cone_angle_deg", "blade_inertia"]
    assert [found[key] for key in [*keys, "rotor_speed", "gyroscopic_moment"]] == near(others)
    assert found["reverses"] is reverses
    assert found["passes"]


@pytest.mark.parametrize(
    ("name", "start", "best"),
    [("virya_3b3", (0.0088, 2.7), (0.4, 0.0615, 10.4)), ("virya_2_8b4", (0.0556, 3.3), (0.38, 0.152, 4))],
)
def test_virya_start_and_best_point(name, start, best):
    found = results(example(name))
    assert (found["start"]["estimated_torque_coefficient"], found["start"]["wind"]) == near(start)
    keys = ("power_coefficient", "torque_coefficient", "unloaded_tip_speed_ratio")
    assert [found["layout"][key] for key in keys] == near(best)


@pytest.mark.parametrize("name", TABLE_1)
def test_table_1(name):
    layout = results(example(name))["layout"]
    for line, ideal, built in zip(
        TABLE_1[name].strip().splitlines(), layout["stations"], layout["as_built"], strict=True
    ):
        ours = [
            *(ideal[key] for key in ("radius", "local_speed_ratio", "inflow_angle_deg", "chord", "lift_coefficient")),
            *(built["lift_coefficient"], ideal["reynolds"] / 1e5, ideal["chart_reynolds"] / 1e5),
            *(table[key] for key in ("angle_of_attack_deg", "blade_angle_deg") for table in (ideal, built)),
            built["drag_to_lift"],
        ]
        for printed, value in zip(line.split(), ours, strict=True):
            if printed == "-":
                assert math.isnan(value)
            else:  # an angle printed as -0.2 has one digit, and can only be met to its rounding
                assert value == near(float(printed)) or f"{value:.1f}" == printed


@pytest.mark.parametrize(("name", "quantity"), [("virya_3b3", "power"), ("virya_2_8b4", "torque")])
def test_table_2(name, quantity):
    points = results(example(name))["performance"]["curves"]
    for line in TABLE_2[name].strip().splitlines():
        ratio, coefficient, *printed = map(float, line.split())
        row = [point for point in points if point["tip_speed_ratio"] == ratio]
        assert row[0][f"{quantity}_coefficient"] == pytest.approx(coefficient)
        assert [value for point in row for value in (point["rotor_speed"] / RPM, point[quantity])] == near(printed)


def test_the_2_8b4_is_flagged_as_failing_with_a_rigid_blade():
    texts = [note["text"] for note in results(example("virya_2_8b4"))["notes"]]
    assert any("A rigid blade gives 149 MPa against 140 MPa" in text for text in texts)
