# A job to start from. Replace its materials, sections and load files with your own.
#
#   bladefatigue check job.yaml     files, channels, weights and assumptions, without counting
#   bladefatigue run job.yaml       the life table; the results are stored in job.h5
#   bladefatigue report job.h5      one HTML page to review
#
# A quantity is a bare number in SI (angles in degrees) or a number with a unit. Paths are relative to this file.
# The blade is a simplified Sandia 61.5 m layup (Resor, SAND2013-2569) with the factors of Castro et al. (2015).
# The six load files are OpenFAST simulations of the NREL 5 MW turbine: enough to try things, too few to design with.

name: Starter blade
design_life: 20 years
wind: {class: I}                 # or {mean_speed: 8.5, shape: 2.2}; shape 2 (Rayleigh) by default

materials:
  gelcoat: {E: 3.44 GPa, nu: 0.3, density: 1235}    # no `fatigue`: carries load, is not assessed
  foam: {E: 0.256 GPa, nu: 0.3, density: 200}
  triax:
    E1: 27.7 GPa                 # along the fibres
    E2: 13.65 GPa
    G12: 7.2 GPa
    nu12: 0.39                   # E3, G13, G23, nu13 and nu23 are optional; assumed values are reported
    density: 1850
    Xt: 700 MPa                  # strength in tension
    Xc: 700 MPa                  # strength in compression (assumed: none is published)
    fatigue:
      diagram: shifted_goodman
      m: 10                      # the S-N exponent
      gl: {gamma_Ma: 2.65, C2b: 1.1, C3b: 1.2, C4b: 1.1, C5b: 1.2}    # gamma_M0 = 1.35 is applied too
      # or, for any other scheme: factors: {mean: 2.65, amplitude: 2.35}
  carbon:
    E1: 114.5 GPa
    E2: 8.39 GPa
    G12: 5.99 GPa
    nu12: 0.27
    density: 1220
    Xt: 1546 MPa
    Xc: 1047 MPa
    fatigue:
      diagram: shifted_goodman
      m: 14
      gl: {gamma_Ma: 2.65, C2b: 1.1, C3b: 1.0, C4b: 1.1, C5b: 1.2}
  glass:
    E1: 39.4 GPa
    E2: 15.14 GPa
    G12: 5.5 GPa
    nu12: 0.29
    density: 1920
    Xt: 793.05 MPa
    Xc: 542.49 MPa
    fatigue:
      diagram: shifted_goodman
      m: 10
      gl: {gamma_Ma: 2.65, C2b: 1.1, C3b: 1.0, C4b: 1.1, C5b: 1.2}

sections:
  root:
    span: 0 m
    outline: {circle: 3.386 m}   # outer diameter
    layup:                       # from the outside in
      - {material: gelcoat, thickness: 0.05 mm}
      - {material: triax, thickness: 57.34 mm}
    loads: root                  # blade 1's root channels; `bladefatigue inspect FILE` shows what a file holds
  max_chord:
    span: 10.25 m
    twist: 13.308                # of the chord, towards feather
    outline:
      cst:                       # or `airfoil: du40.dat`, a Selig, Lednicer or AeroDyn file
        suction: [0.5021, 0.5378, 0.463, 0.4558, 0.3524, 0.3239]
        pressure: [-0.4989, -0.5995, -0.6737, -0.3178, -0.2777, 0.2473]
        trailing_edge: 0.00694
      chord: 4.557 m
      pitch_axis: 0.4            # as a fraction of the chord, from the leading edge
    layup:                       # a layer may also have `angle` and `side: suction` or `side: pressure`
      - {material: gelcoat, thickness: 0.05 mm}
      - {name: outer skin, material: triax, thickness: 2.82 mm}
      - {name: fore core, material: foam, thickness: 20 mm, x_over_c: [0.0238, 0.3342]}
      - {name: spar cap, material: carbon, thickness: 42.3 mm, x_over_c: [0.3342, 0.4658]}
      - {name: trailing edge, material: glass, thickness: 7.05 mm, x_over_c: [0.881, 0.9762]}
      - {name: aft core, material: foam, thickness: 90 mm, x_over_c: [0.4658, 0.9762]}
      - {name: inner skin, material: triax, thickness: 2.82 mm}
    webs:
      - x_over_c: 0.4            # the web's middle
        layup:
          - {name: front face, material: triax, thickness: 4 mm}
          - {name: web core, material: foam, thickness: 50 mm}
          - {name: rear face, material: triax, thickness: 4 mm}
    loads: {gauge: 1}            # or {node: 4}, or channels named one by one

load_cases:
  dlc12:
    kind: production
    files: loads/dlc12_wsp{wind}_s{seed}.outb       # or a list of {path, wind}
    start: 100 s                 # simulation time before this is discarded
    share: 0.6                   # of the design life
  dlc64:
    kind: parked
    files: loads/dlc64_wsp{wind}_s{seed}.outb
    start: 100 s
    share: 0.4
