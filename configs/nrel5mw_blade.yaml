# The NREL 5 MW blade along its span: the Sandia 61.5 m layup under loads at the root and at nine strain gauges.
#
#     bladefatigue run configs/nrel5mw_blade.yaml
#
# Sources:
#   Resor    B. R. Resor, Definition of a 5MW/61.5m Wind Turbine Blade Reference Model, SAND2013-2569 (2013), and
#            the NuMAD model published with it (SNL61p5m.nmd)
#   Castro   Castro et al. 2015, Tables 2 to 4
# ASSUMED marks a value that neither gives.

name: NREL 5 MW, whole blade
design_life: 20 years
wind: {class: I}

materials: nrel5mw.yaml  # Castro's, with the assumed values marked there

blade:
  length: 61.5 m
  # Finds each material's shortest life along the span. Between two gauges, the loads are interpolated.
  stations: auto

  # Tables go by span from the root, in m. All are Resor's, less the rows that lie on a straight line.
  twist:
    linear: {0: 13.31, 10.25: 13.31, 14.35: 11.48, 17: 10.68, 18.45: 10.16, 20.5: 9.63, 22.55: 9.01, 26.65: 7.79,
             30.75: 6.54, 38.95: 4.19, 43.05: 3.13, 45: 2.74, 54.67: 0.86, 57.4: 0.37, 60.13: 0.11, 61.5: 0}
  outline:
    chord:
      linear: {0: 3.386, 1.37: 3.386, 1.5: 3.3867, 1.6: 3.3882, 4.1: 3.6292, 5.5: 3.8733, 6.83: 4.1236, 9: 4.4605,
               10.25: 4.557, 12: 4.615, 14.35: 4.652, 17: 4.5843, 18.45: 4.506, 20.5: 4.3744, 22.55: 4.249,
               24.6: 4.1315, 26.65: 4.007, 30.75: 3.748, 32: 3.6721, 34.85: 3.502, 54.67: 2.313, 57.4: 2.086,
               60.13: 1.419, 61.5: 1.0855}
    pitch_axis: {linear: {0: 0.5, 1.37: 0.5, 10.25: 0.4, 61.5: 0.4}}
    # Our own CST fits of Resor's airfoils: within 0.1 % of chord, and 0.2 % for the NACA airfoil.
    # The blend between them is ASSUMED; it lies within 1.5 % of chord of Resor's own blends.
    shape:
      smooth:
        0: circle
        1.37: circle
        10.25:  # DU99-W-405
          cst:
            suction: [0.5022, 0.5376, 0.4634, 0.4555, 0.3527, 0.3238]
            pressure: [-0.4987, -0.6001, -0.6729, -0.3186, -0.2772, 0.2472]
            trailing_edge: 0.00694
        14.35:  # DU99-W-350
          cst:
            suction: [0.3721, 0.4821, 0.3433, 0.385, 0.2967, 0.2886]
            pressure: [-0.3765, -0.5908, -0.6607, -0.1131, -0.3655, 0.2986]
            trailing_edge: 0.00566
        22.55:  # DU97-W-300
          cst:
            suction: [0.2744, 0.3773, 0.3691, 0.34, 0.2918, 0.338, 0.2472, 0.2909]
            pressure: [-0.2939, -0.4577, -0.4993, -0.5083, -0.0893, -0.3564, 0.0587, 0.2265]
            trailing_edge: 0.00492
        26.65: &du25  # DU91-W-250
          cst:
            suction: [0.2416, 0.3361, 0.3885, 0.2892, 0.2858, 0.2776]
            pressure: [-0.2759, -0.3678, -0.2711, -0.4436, 0.1266, 0.1973]
            trailing_edge: 0.00426
        30.75: *du25
        34.85: &du21  # DU93-W-210
          cst:
            suction: [0.2397, 0.2976, 0.3827, 0.3181, 0.2601, 0.2957]
            pressure: [-0.1987, -0.256, -0.1999, -0.306, 0.0838, 0.1416]
            trailing_edge: 0.00388
        38.95: *du21
        43.05: &naca64  # NACA-64-618
          cst:
            suction: [0.2707, 0.2076, 0.4745, 0.2223, 0.3658, 0.239]
            pressure: [-0.1418, -0.1343, -0.2092, -0.109, -0.1009, 0.1561]
        61.5: *naca64

  # From the outside in. Resor's ply counts hold from one station out to the next, hence `steps`.
  layup:
    - {material: gelcoat, thickness: 0.05 mm}
    - {name: outer skin, material: triax, thickness: 2.82 mm}
    - name: root build-up
      material: triax
      ply_thickness: 0.94 mm
      thickness:
        steps: {0: 51.7 mm, 0.8: 48.88 mm, 1.37: 32.9 mm, 1.5: 31.96 mm, 4.1: 21.62 mm, 5.5: 15.98 mm, 6.83: 10.34 mm,
                9: 0}
    - name: fore core
      material: foam
      thickness: {steps: {0: 0, 6.83: 20 mm, 60.13: 0}}
      x_over_c:
        - {linear: {0: 0.0295, 14.35: 0.0215, 57.4: 0.0479, 60.13: 0.0705, 61.5: 0.0921}}
        - &cap_start {linear: {0: 0.4114, 1.37: 0.4114, 10.25: 0.3342, 57.4: 0.2562, 60.13: 0.1886, 61.5: 0.1236}}
    - name: spar cap
      material: carbon
      ply_thickness: 0.47 mm
      thickness:
        steps: {0: 0, 1.5: 0.47 mm, 1.6: 1.41 mm, 4.1: 20.68 mm, 5.5: 31.96 mm, 6.83: 42.3 mm, 24.6: 40.89 mm,
                26.65: 39.48 mm, 30.75: 37.13 mm, 32: 36.19 mm, 34.85: 34.31 mm, 37: 32.9 mm, 38.95: 31.96 mm,
                41: 30.55 mm, 42: 29.14 mm, 43.05: 27.73 mm, 45: 24.91 mm, 47.15: 21.62 mm, 51.25: 15.51 mm,
                54.67: 10.34 mm, 57.4: 6.58 mm, 60.13: 2.35 mm}
      x_over_c:
        - *cap_start
        - &cap_end {linear: {0: 0.5886, 1.37: 0.5886, 10.25: 0.4658, 57.4: 0.5438, 60.13: 0.6114, 61.5: 0.6764}}
    - name: trailing edge
      material: glass
      ply_thickness: 0.47 mm
      thickness:
        steps: {0: 0, 1.5: 0.47 mm, 4.1: 4.7 mm, 5.5: 7.05 mm, 24.6: 6.58 mm, 26.65: 5.64 mm, 30.75: 4.7 mm,
                32: 4.23 mm, 34.85: 3.29 mm, 37: 2.82 mm, 38.95: 2.35 mm, 41: 1.41 mm, 43.05: 0.94 mm, 45: 0}
      x_over_c:  # the row at 45 m is ASSUMED: it carries the line on to where the strip ends
        - {linear: {0: 0.8523, 14.35: 0.8925, 45: 0.8298}}
        - &core_end {linear: {0: 0.9705, 14.35: 0.9785, 57.4: 0.9521, 61.5: 0.9079}}
    - name: aft core
      material: foam
      thickness: {steps: {0: 0, 1.5: 20 mm, 6.83: 90 mm, 24.6: 60 mm, 41: 20 mm, 60.13: 0}}
      x_over_c: [*cap_end, *core_end]
    - {name: inner skin, material: triax, thickness: 2.82 mm}

  # Castro's 4 / 50 / 4 mm at 10.25 m, ASSUMED over the whole length of Resor's webs (his report has 2 / 50 / 2 mm).
  # That their middles lie on the edges of the cap is ASSUMED too.
  webs:
    - name: fore web
      x_over_c: *cap_start
      layup: &web
        - {name: front face, material: db, thickness: &face {steps: {0: 0, 1.37: 4 mm, 60.13: 0}}}
        - {name: web core, material: foam, thickness: {steps: {0: 0, 1.37: 50 mm, 60.13: 0}}}
        - {name: rear face, material: db, thickness: *face}
    - name: aft web
      x_over_c: *cap_end
      layup: *web

load_outputs:
  gauges:  # 1 to 9, with the structural twist of their axes
    - {span: 1.464 m, twist: 13.308}
    - {span: 4.393 m, twist: 13.308}
    - {span: 7.321 m, twist: 13.308}
    - {span: 10.25 m, twist: 13.302}
    - {span: 16.107 m, twist: 10.818}
    - {span: 21.964 m, twist: 9.176}
    - {span: 30.75 m, twist: 6.549}
    - {span: 39.536 m, twist: 4.022}
    - {span: 51.25 m, twist: 1.526}

load_cases:
  dlc12:  # ASSUMED to fill the design life; the files start after the transient
    kind: production
    files: ../sample_loads/nrel5mw_span/dlc12_wsp{wind}_s{seed}.outb
