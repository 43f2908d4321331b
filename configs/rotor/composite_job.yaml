# The life of a small glass-fibre blade under the idealised loads of composite.yaml:
#   bladefatigue run configs/rotor/composite_job.yaml -o small.h5
#   bladefatigue report small.h5
# The blade is made up. Its laminate is the triax of configs/nrel5mw.yaml.
name: Small composite blade
design_life: 20 years
wind: {mean_speed: 6 m/s}
accept:
  idealised_loads: A first estimate for a blade that has no simulation yet. Turbulence will shorten these lives.

materials:
  glass:
    E1: 27.7 GPa
    E2: 13.65 GPa
    G12: 7.2 GPa
    nu12: 0.39
    density: 1850
    Xt: 700 MPa
    Xc: 700 MPa
    fatigue:
      diagram: shifted_goodman
      m: 10
      gl: {gamma_Ma: 2.65, C2b: 1.1, C3b: 1.2, C4b: 1.1, C5b: 1.2}

sections:   # spans count from the rotor file's hub_radius of 0.15 m
  root tube:
    span: 0 m
    outline: {circle: 40 mm}
    layup:
      - {material: glass, thickness: 3 mm}
  shell:
    span: 0.45 m
    twist: 10.9
    outline:
      cst: {suction: [0.22, 0.28, 0.24], pressure: [-0.15, -0.06, -0.03], trailing_edge: 0.015}
      chord: 219 mm
      pitch_axis: 0.33
    layup:
      - {name: skin, material: glass, thickness: 1.5 mm}
      - {name: spar cap, material: glass, thickness: 1.5 mm, x_over_c: [0.2, 0.45]}

load_cases:
  running: {kind: production, rotor: composite.yaml}
