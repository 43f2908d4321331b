# The section at 10.25 m of nrel5mw.yaml, built with bonds: adhesive in the trailing edge, and feet on both webs.
#
# Sources: [C] Castro et al. 2015. [R] Resor, SAND2013-2569. [I] The windIO file of the IEA 22 MW turbine.
# The bonds' sizes, the adhesive's curves and the added thickness are ASSUMED. They show the form, and are no design.

name: NREL 5 MW at maximum chord, with bonds
design_life: 20 years            # [C]
wind: {class: I}                 # [C] Rayleigh, mean 10 m/s

# Constants, strengths, m and factors: [C]. ASSUMED: gamma_M0 = 1.35 multiplies C2b to C5b; the paper does not say.
materials:
  gelcoat: {E: 3.44 GPa, nu: 0.3, density: 1235}    # no fatigue data: carries load, is not assessed
  foam: {E: 0.256 GPa, nu: 0.3, density: 200}       # [R], isotropic as in the model; the tables give G = 22 MPa
  triax:
    E1: 27.7 GPa
    E2: 13.65 GPa
    G12: 7.2 GPa
    nu12: 0.39
    density: 1850
    Xt: 700 MPa
    Xc: 700 MPa                  # ASSUMED equal to Xt: none is published
    fatigue:
      diagram: shifted_goodman
      m: 10
      gl: {gamma_Ma: 2.65, C2b: 1.1, C3b: 1.2, C4b: 1.1, C5b: 1.2}
  glass:
    E1: 39.4 GPa
    E2: 15.14 GPa
    G12: 5.5 GPa
    nu12: 0.29
    density: 1920                # ASSUMED: that of Resor's E-LT-5500, which this glass replaces
    Xt: 793.05 MPa
    Xc: 542.49 MPa
    fatigue:
      diagram: shifted_goodman
      m: 10
      gl: {gamma_Ma: 2.65, C2b: 1.1, C3b: 1.0, C4b: 1.1, C5b: 1.2}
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
  db:
    E1: 13.6 GPa
    E2: 13.3 GPa
    G12: 11.8 GPa
    nu12: 0.49
    density: 1780
    Xt: 144 MPa
    Xc: 213 MPa
    fatigue:
      diagram: shifted_goodman
      m: 10
      gl: {gamma_Ma: 2.65, C2b: 1.1, C3b: 1.2, C4b: 1.1, C5b: 1.2}
  adhesive:                      # constants and strengths: [I]
    E: 4.56 GPa
    nu: 0.3
    density: 1100
    Xt: 61.51 MPa
    Xc: 65.36 MPa
    S: 36.61 MPa
    fatigue:
      diagram: shifted_goodman
      m: 11
      residual_stress: 8 MPa     # from cure: E × a difference in expansion of 35e-6 per K × 50 K
      factors: {mean: 2.0, amplitude: 2.5}
      shear: {diagram: shifted_goodman, m: 11}

# Shapes, thicknesses and limits: [R]. Layers are listed from the outside in.
sections:
  max_chord:
    span: 10.25 m
    twist: 13.308
    outline:
      cst:                       # our own fit of DU99-W-405, within 0.04 % of chord
        suction: [0.5021, 0.5378, 0.463, 0.4558, 0.3524, 0.3239]
        pressure: [-0.4989, -0.5995, -0.6737, -0.3178, -0.2777, 0.2473]
        trailing_edge: 0.00694
      chord: 4.557 m
      pitch_axis: 0.4
    layup:                       # ASSUMED: the limits of Resor's model, not the nominal widths of his report
      - {material: gelcoat, thickness: 0.05 mm}
      - {name: outer skin, material: triax, thickness: 2.82 mm}
      - {name: fore core, material: foam, thickness: 20 mm, x_over_c: [0.0238, 0.3342]}
      - {name: spar cap, material: carbon, thickness: 47 mm, x_over_c: [0.3342, 0.4658]}
      - {name: trailing edge, material: glass, thickness: 23.5 mm, x_over_c: [0.881, 0.9762]}   # 25 plies
      - {name: aft core, material: foam, thickness: 90 mm, x_over_c: [0.4658, 0.9762]}
      - {name: inner skin, material: triax, thickness: 2.82 mm}
    webs:                        # layup: [C]. ASSUMED: each web is centred on an edge of the cap
      - name: fore web
        x_over_c: 0.3342
        layup: &web
          - {name: front face, material: db, thickness: 4 mm}
          - {name: web core, material: foam, thickness: 50 mm}
          - {name: rear face, material: db, thickness: 4 mm}
        feet: &feet {material: adhesive, width: 150 mm, thickness: 5 mm}
      - {name: aft web, x_over_c: 0.4658, layup: *web, feet: *feet}
    trailing_edge_bond: {material: adhesive, length: 150 mm, thickness: 3 mm}
    loads: {gauge: 1}

# The paper's case 5, on our own OpenFAST simulations.
load_cases:
  dlc12:
    kind: production
    files: ../sample_loads/nrel5mw/dlc12_wsp{wind}_s{seed}.outb
    start: 100 s
    share: 0.6
  dlc64:
    kind: parked
    files: ../sample_loads/nrel5mw/dlc64_wsp{wind}_s{seed}.outb
    start: 100 s
    share: 0.4
