# The reference rotor of a study of gyroscopic stress in blades (see docs/rotor.md): 8 kW at 10 m/s, three blades of
# a 12 % airfoil, a tip-speed ratio of 6. Values marked "assumed" are ours: the study's are lost or not given.
name: 8 kW rotor in oscillating yaw
radius: 3.162 m   # from P = 0.2 D^2 V^3
blades: 3
hub_radius: 0.632 m

blade:
  length: 2.53 m
  chord: [[0.632 m, 0.332 m], [3.162 m, 0.160 m]]   # assumed: straight through the optimum at 0.7 R and the tip, Cl = 1
  angle: [[0.632 m, 12], [3.162 m, 1]]              # assumed, within the study's 10 to 15 degrees at 0.2 R
  parts:
    blade: {between: [0.632 m, 3.162 m], section: {thickness_ratio: 12 %}, density: 600 kg/m3}   # assumed: solid wood

rated: {wind: 10 m/s, tip_speed_ratio: 6}
yaw: {rate: 0.5 rad/s, amplitude: 30}   # assumed

gyroscopic: {radius: 0.632 m}
