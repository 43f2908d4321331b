# Cases 1 and 2 of Castro et al. (2015): DLC 1.2, with one rotor revolution from each file.
# The paper ran them in two tools, ALBdeS and BECAS+F. Another `seed` picks other revolutions.

name: Castro et al. 2015, cases 1 and 2
design_life: 20 years
wind: {class: I}
sampling: {revolution: true, seed: 0, points_per_revolution: 30}
accept:
  thinned_loads: This repeats the paper's case, to show how far one revolution overstates life. Do not design with it.

load_cases:
  dlc12:
    kind: production
    files: ../../sample_loads/nrel5mw/dlc12_wsp{wind}_s{seed}.outb
    start: 100 s

# The blade is that of ../nrel5mw.yaml, which gives the source of every value.
materials: ../nrel5mw.yaml
sections:
  root:
    span: 0 m
    outline: {circle: 3.386 m}
    layup:
      - {material: gelcoat, thickness: 0.05 mm}
      - {material: triax, thickness: 57.34 mm}
    loads: root
  max_chord:
    span: 10.25 m
    twist: 13.308
    outline:
      cst:
        suction: [0.5021, 0.5378, 0.463, 0.4558, 0.3524, 0.3239]
        pressure: [-0.4989, -0.5995, -0.6737, -0.3178, -0.2777, 0.2473]
        trailing_edge: 0.00694
      chord: 4.557 m
      pitch_axis: 0.4
    layup:
      - {material: gelcoat, thickness: 0.05 mm}
      - {name: outer skin, material: triax, thickness: 2.82 mm}
      - {name: fore core, material: foam, thickness: 20 mm, x_over_c: [0.0238, 0.3342]}
      - {name: spar cap, material: carbon, thickness: 42.3 mm, x_over_c: [0.3342, 0.4658]}
      - {name: trailing edge, material: glass, thickness: 7.05 mm, x_over_c: [0.881, 0.9762]}
      - {name: aft core, material: foam, thickness: 90 mm, x_over_c: [0.4658, 0.9762]}
      - {name: inner skin, material: triax, thickness: 2.82 mm}
    webs:
      - name: fore web
        x_over_c: 0.3342
        layup: &web
          - {name: front face, material: db, thickness: 4 mm}
          - {name: web core, material: foam, thickness: 50 mm}
          - {name: rear face, material: db, thickness: 4 mm}
      - {name: aft web, x_over_c: 0.4658, layup: *web}
    loads: {gauge: 1}
