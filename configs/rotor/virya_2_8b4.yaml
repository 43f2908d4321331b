# The VIRYA-2.8B4 for a rope pump, with four blades of cambered steel sheet. Figures from A. Kragten, report KD 319.
# docs/rotor.md sets the results beside the report's.
name: VIRYA-2.8B4
radius: 1.4 m
blades: 4
hub_radius: 30 mm
thrust_coefficient: 0.75

blade:
  length: 1 m
  effective_length: 0.92 m
  chord: 328.5 mm
  angle: [[0.4 m, 21], [1.4 m, 12]]
  # These parts give the report's 3.88 kg m2. Its formula 24 is shown with 2.64 kg m2 and 16.8 rad/s,
  # but its result of 24.9 Nm needs 3.88 kg m2 and 17.8 rad/s.
  parts:
    sheet: {between: [0.4 m, 1.4 m], section: {area: 500 mm2}, density: 7800 kg/m3}
    strip: {between: [0 m, 0.75 m], section: {width: 60 mm, thickness: 6 mm}, density: 7800 kg/m3}

safety_system: [[5, 0], [6, 8], [7, 19], [8, 30]]   # wind in m/s, yaw angle in degrees
rated: {wind: 8 m/s, tip_speed_ratio: 3.6}
yaw: {rate: 0.3 rad/s}

layout:
  tip_speed_ratio: 2.5
  wind: 4 m/s
  ideal_power_coefficient: 0.43
  stations:   # all but the radius is read off the charts of a sheet with 7.14 % camber
    A: {radius: 1.4, chart_reynolds: 2.5e5, angle_of_attack: 1.3, built_lift_coefficient: 0.97, built_drag_to_lift: 0.034}
    B: {radius: 1.2, chart_reynolds: 1.7e5, angle_of_attack: 3.0, built_lift_coefficient: 0.96, built_drag_to_lift: 0.041}
    C: {radius: 1.0, chart_reynolds: 1.7e5, angle_of_attack: 4.5, built_lift_coefficient: 1.05, built_drag_to_lift: 0.045}
    D: {radius: 0.8, chart_reynolds: 1.2e5, angle_of_attack: 6.1, built_lift_coefficient: 1.23, built_drag_to_lift: 0.045}
    E: {radius: 0.6, chart_reynolds: 1.2e5, angle_of_attack: 9.0, built_lift_coefficient: 1.42, built_drag_to_lift: 0.094}
    F: {radius: 0.4, chart_reynolds: 1.2e5, built_lift_coefficient: 1.29, built_drag_to_lift: 0.235}

start: {torque: 3 Nm, lift_coefficient: 0.54}   # at an angle of attack of 73.5 degrees

performance:
  torque_coefficient:
    [[0, 0.054], [0.5, 0.07], [1, 0.095], [1.5, 0.14], [2, 0.1725], [2.5, 0.152], [3, 0.115], [3.5, 0.0629], [4, 0]]
  winds: [2, 3, 4, 5, 6, 7, 8]

connection:   # the hot-rolled Fe 360 strip that joins two opposite blades
  section: {width: 60 mm, thickness: 6 mm}
  E: 210 GPa
  flexible_to: 425 mm
  thrust_radius: 0.98 m   # found by drawing
  gyroscopic: flattened
  allowable_stress: 190 MPa
  allowable_fatigue_stress: 140 MPa
