# The two worked examples of the Arrakis training module "Technical calculations": a pump rod (chapter 5) and a blade
# root (chapter 6). docs/rotor.md sets the results beside the module's figures.
name: Windpump
radius: 2.5 m
blades: 8
hub_radius: 0.3 m

blade:
  # The module gives each part's weight and its lever from the hub's edge: 1.2 m and 1.15 m.
  parts:
    plate: {between: [0.3 m, 2.5 m], mass: 8.8 kg, centre: 1.5 m}
    spar: {between: [0.3 m, 2.5 m], mass: 8.46 kg, centre: 1.45 m}   # 83 N

rated: {wind: 9 m/s, rotor_speed: 60 rpm}
yaw: {rate: 0.52 rad/s}   # the module also calls this 0.1 rps, which would be 0.63 rad/s; its result needs 0.52

pump:
  head: 26.1 m
  stroke: 0.2 m
  piston: {diameter: 108 mm}
  rising_main: {area: 0.00212 m2}   # as the module calculates; the bore of 53 mm that it names has 0.00221 m2
  speed: 30 rpm
  overshoot: 2

spots:
  blade root:
    load: blade
    section: {diameter: 60.3 mm, wall: 3.65 mm}
    detail: plain          # mild steel, clamped without a stress raiser
    size_factor: 0.8
    surface_factor: 0.75   # mill scale
  pump rod coupling:
    load: pump_rod
    section: {area: 202 mm2}
    admissible_range: 40 MPa   # a butt weld
