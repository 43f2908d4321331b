# A made-up turbine of about 1.5 kW with hollow glass-fibre blades. composite_job.yaml takes its loads from this file.
name: Small composite rotor
radius: 2 m
blades: 3
hub_radius: 0.15 m
thrust_coefficient: 0.75

blade:
  length: 1.65 m
  chord: [[0.35 m, 0.24 m], [2 m, 0.10 m]]
  angle: [[0.35 m, 14], [1 m, 6], [2 m, 2]]
  parts:
    root tube: {between: [0.15 m, 0.45 m], section: {diameter: 40 mm, wall: 3 mm}, density: 1850 kg/m3}
    shell: {between: [0.35 m, 2 m], mass_per_length: [[0.35 m, 1.7 kg/m], [2 m, 0.6 kg/m]]}

safety_system: [[8, 0], [9, 8], [10, 19], [11, 30]]   # wind in m/s, yaw angle in degrees
rated: {wind: 11 m/s}                                 # the speed is that of the working point
yaw: {rate: 0.5 rad/s, amplitude: 20}

start: {torque: 1 Nm, lift_coefficient: 0.25}

performance:
  power_coefficient: [[2, 0.05], [3, 0.17], [4, 0.31], [5, 0.39], [6, 0.42], [7, 0.39], [8, 0.31], [9, 0.15], [9.6, 0]]
  winds: [3, 4, 5, 6, 7, 8, 9, 11]
  machine:   # a generator that charges a battery
    curve:
      - {speed: 80 rpm, power: 0 W, electrical_power: 0 W}
      - {speed: 120 rpm, power: 200 W, electrical_power: 165 W}
      - {speed: 180 rpm, power: 750 W, electrical_power: 600 W}
      - {speed: 240 rpm, power: 1600 W, electrical_power: 1170 W}
      - {speed: 320 rpm, power: 3000 W, electrical_power: 1900 W}

gyroscopic: {radius: 0.15 m}
