# The library of laminates: characteristic values (95 % survival at 95 % confidence), but no design values.
# Written by `python -m validation.library`, which fits them to public coupons as `fit --diagram best` does.

glass_ud:
  source: "SNL/MSU/DOE Composite Material Fatigue Database v29.0: unidirectional glass/epoxy. UNI-PPG1200-EP1 in
    tension, UNI-PPG1250-EP1 at R = -1 and 10, and UNI-PPG1200-EP5 across the fibres, at R = 0.1 only. Xc, Yc,
    S, G12 and nu12 are of its thick E-LT-5500 laminate. The shear diagram takes half the stress in the ±45°
    DB-BIAX-SWA-EP1. The density is assumed."
  E1: 41.8 GPa
  E2: 16.4 GPa
  G12: 3.49 GPa
  nu12: 0.263
  density: 1920
  Xt: 741.67 MPa
  Xc: 642.95 MPa
  Yt: 49.36 MPa
  Yc: 173 MPa
  S: 52.452 MPa
  fatigue:
    diagram: piecewise_linear
    curves:
      - {R: 0.1, A: 1187.8 MPa, m: 10.124}
      - {R: -1, A: 610.75 MPa, m: 12.864}
      - {R: 10, A: 611.38 MPa, m: 31.846}
    strength_loss: {tension: 0.25}
    transverse:
      diagram: boerstra
      amplitude: 20.266 MPa
      cycles: 2139.3
      m: 7.4526
      alpha_tension: 1.006
      alpha_compression: 0.99996
      D: 67.246 MPa
      strength_loss: {tension: 0.25}
    shear:
      diagram: boerstra
      amplitude: 23.983 MPa
      cycles: 40463
      m: 11.311
      alpha_tension: 0.75541
      alpha_compression: 0.99998
      D: 54.144 MPa
      strength_loss: {tension: 0.25}

glass_biax:
  source: "SNL/MSU/DOE Composite Material Fatigue Database v29.0: ±45° glass/epoxy DB-BIAX-SWA-EP1, taken to be the
    same across as along. G12, nu12 and the density are those of the biax of Castro et al. 2015."
  E1: 11.9 GPa
  E2: 11.9 GPa
  G12: 11.8 GPa
  nu12: 0.49
  density: 1780
  Xt: 143.61 MPa
  Xc: 166.59 MPa
  Yt: 143.61 MPa
  Yc: 166.59 MPa
  fatigue:
    diagram: piecewise_linear
    curves:
      - {R: 0.1, A: 151.76 MPa, m: 11.921}
      - {R: -1, A: 133.15 MPa, m: 10.758}
      - {R: 10, A: 162.48 MPa, m: 19.937}
    strength_loss: {tension: 0.25}
    transverse:
      diagram: piecewise_linear
      curves:
        - {R: 0.1, A: 151.76 MPa, m: 11.921}
        - {R: -1, A: 133.15 MPa, m: 10.758}
        - {R: 10, A: 162.48 MPa, m: 19.937}
      strength_loss: {tension: 0.25}

glass_triax:
  source: "SNL/MSU/DOE Composite Material Fatigue Database v29.0: 0° and ±45° glass/epoxy MD-QQ1-EP2-S, along and
    across the 0° fibres. G12, nu12 and the density are those of the triax of Castro et al. 2015."
  E1: 32.6 GPa
  E2: 17.7 GPa
  G12: 7.2 GPa
  nu12: 0.39
  density: 1850
  Xt: 758.35 MPa
  Xc: 595.48 MPa
  Yt: 130.93 MPa
  Yc: 232.55 MPa
  fatigue:
    diagram: piecewise_linear
    curves:
      - {R: 0.5, A: 928.89 MPa, m: 8.2299}
      - {R: 0.1, A: 1133.6 MPa, m: 6.3523}
      - {R: -0.5, A: 1016.2 MPa, m: 7.0063}
      - {R: -1, A: 687.51 MPa, m: 7.6416}
      - {R: -2, A: 619.18 MPa, m: 15.94}
      - {R: 10, A: 614.49 MPa, m: 21.903}
    strength_loss: {tension: 0.25}
    transverse:
      diagram: piecewise_linear
      curves:
        - {R: 0.7, A: 123.41 MPa, m: 19.672}
        - {R: 0.5, A: 136.28 MPa, m: 13.799}
        - {R: 0.1, A: 126.34 MPa, m: 12.14}
        - {R: -0.5, A: 136.19 MPa, m: 8.9164}
        - {R: -1, A: 144.81 MPa, m: 8.4293}
        - {R: -2, A: 250.26 MPa, m: 9.4659}
        - {R: 10, A: 217.22 MPa, m: 24.243}
      strength_loss: {tension: 0.25}

carbon_ud:
  source: "SNL/MSU/DOE Composite Material Fatigue Database v29.0: unidirectional carbon prepreg with ±45° glass faces,
    MD-P2B, along and across the carbon. G12 and nu12 are those of the carbon of Castro et al. 2015. The
    density is assumed."
  E1: 98.7 GPa
  E2: 8.88 GPa
  G12: 5.99 GPa
  nu12: 0.27
  density: 1600
  Xt: 1391.5 MPa
  Xc: 914.08 MPa
  Yt: 72.318 MPa
  Yc: 218.44 MPa
  fatigue:
    diagram: piecewise_linear
    curves:
      - {R: 0.5, A: 1338.2 MPa, m: 101.71}
      - {R: 0.1, A: 1392.1 MPa, m: 47.143}
      - {R: -1, A: 919.84 MPa, m: 24.332}
      - {R: -2, A: 990.65 MPa, m: 18.563}
      - {R: 10, A: 914.83 MPa, m: 58.788}
    strength_loss: {tension: 0.25}
    transverse:
      diagram: piecewise_linear
      curves:
        - {R: 0.7, A: 72.226 MPa, m: 38.672}
        - {R: 0.5, A: 74.012 MPa, m: 21.922}
        - {R: 0.1, A: 68.012 MPa, m: 18.173}
        - {R: -0.5, A: 65.861 MPa, m: 13.842}
        - {R: -1, A: 75.018 MPa, m: 13.384}
        - {R: -2, A: 153.69 MPa, m: 11.466}
        - {R: 10, A: 200.99 MPa, m: 24.374}
      strength_loss: {tension: 0.25}

adhesive:
  source: "Bulk blade adhesive, series BB, tested at R = 0.1 only by D. Srinivasan (doi
    10.1016/j.polymertesting.2023.107975). E, nu, the density and the strengths are those of the IEA 22 MW
    blade's windIO file, and not characteristic."
  adhesive: true
  E: 4.56 GPa
  nu: 0.3
  density: 1100
  S: 36.61 MPa
  Xt: 61.51 MPa
  Xc: 65.36 MPa
  fatigue:
    diagram: boerstra
    amplitude: 29.37 MPa
    cycles: 829.15
    m: 11.04
    alpha_tension: 0.99146
    alpha_compression: 0.99997
    D: 46.338 MPa
    strength_loss: {tension: 0.25}
