# The VIRYA-3B3 battery charger with three wooden blades. Figures from A. Kragten, report KD 484 (2012, reviewed 2017).
# docs/rotor.md sets the results beside the report's.
name: VIRYA-3B3
radius: 1.5 m   # the report puts 2 m into its formula 22, but its result of 2.16 degrees needs 1.5 m
blades: 3
hub_radius: 35 mm
thrust_coefficient: 0.7

blade:
  length: 1.425 m
  effective_length: 1.05 m
  chord: 150 mm
  angle: 7
  parts:
    blade: {between: [0.075 m, 1.5 m], section: {area: 1890 mm2}, density: 600 kg/m3}

safety_system: [[6, 0], [7, 5], [8, 15], [9.5, 30]]   # wind in m/s, yaw angle in degrees
rated: {wind: 9.5 m/s, tip_speed_ratio: 6.8}          # 356 rpm, which the report reads off a graph as 360
yaw: {rate: 0.3 rad/s}

layout:
  tip_speed_ratio: 6.5
  wind: 5 m/s
  ideal_power_coefficient: 0.44
  stations:   # all but the radius is read off the charts of the Gö 623 airfoil
    A: {radius: 1.5, chart_reynolds: 4.2e5, angle_of_attack: -0.7, built_lift_coefficient: 0.38, built_drag_to_lift: 0.027}
    B: {radius: 1.275, chart_reynolds: 2.3e5, angle_of_attack: -0.1, built_lift_coefficient: 0.49, built_drag_to_lift: 0.034}
    C: {radius: 1.05, chart_reynolds: 2.3e5, angle_of_attack: 1.0, built_lift_coefficient: 0.63, built_drag_to_lift: 0.029}
    D: {radius: 0.825, chart_reynolds: 2.3e5, angle_of_attack: 2.8, built_lift_coefficient: 0.80, built_drag_to_lift: 0.025}
    E: {radius: 0.6, chart_reynolds: 1.2e5, angle_of_attack: 6.4, built_lift_coefficient: 1.05, built_drag_to_lift: 0.040}
    # The airfoil cannot give the lift that F, G and H ask for. F's 0.025 is as printed, and is low for a stalled airfoil.
    F: {radius: 0.375, chart_reynolds: 1.2e5, built_lift_coefficient: 0.85, built_drag_to_lift: 0.025}
    G: {radius: 0.225, chart_reynolds: 1.2e5}
    H: {radius: 0.075, chart_reynolds: 1.2e5}

start: {torque: 0.4 Nm, lift_coefficient: 0.245}   # at an angle of attack of 83 degrees

performance:
  power_coefficient: [[3.5, 0.16], [5, 0.335], [6.5, 0.4], [8, 0.34], [9.5, 0.165], [10.4, 0]]
  winds: [3, 4, 5, 6, 7, 8, 9.5]

connection:   # an ear of the stainless hub plate
  section: {width: 130 mm, thickness: 5 mm}
  E: 210 GPa
  flexible_to: 95 mm
  thrust_radius: 1.05 m          # found by drawing
  locked_thrust_radius: 0.75 m
  gyroscopic: flattened
  allowable_stress: 230 MPa
  allowable_fatigue_stress: 175 MPa
