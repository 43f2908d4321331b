"""Small aeroelastic models of our own: a uniform blade of 40 m, with just the lines that describe it."""

import numpy as np

LENGTH, HUB = 40.0, 2.0


def elastodyn_blade(mass=500.0, flap=6e9, edge=8e9, pitch_axis=False, adjust=1.0):
    extra = ["PitchAxis", "(-)", "0.25", "0.45"] if pitch_axis else [""] * 4
    return f"""------- ELASTODYN V1.00.* INDIVIDUAL BLADE INPUT FILE -------
A uniform blade
------- BLADE PARAMETERS -------
2     NBlInpSt    - stations
0.7   BldFlDmp(1) - damping
0.8   BldFlDmp(2) - damping
0.9   BldEdDmp(1) - damping
------- BLADE ADJUSTMENT FACTORS -------
1     FlStTunr(1) - tuner
1     FlStTunr(2) - tuner
{adjust}   AdjBlMs - factor
1     AdjFlSt     - factor
1     AdjEdSt     - factor
------- DISTRIBUTED BLADE PROPERTIES -------
BlFract {extra[0]} StrcTwst BMassDen FlpStff EdgStff
(-) {extra[1]} (deg) (kg/m) (Nm^2) (Nm^2)
0.0 {extra[2]} 10.0 {mass} {flap} {edge}
1.0 {extra[3]} 0.0 {mass} {flap} {edge}
"""


def elastodyn(length=LENGTH):
    return f"""------- ELASTODYN INPUT FILE -------
Larger TipRad than before. A test
{length + HUB}   TipRad      - from the apex to the tip
{HUB}    HubRad      - from the apex to the root
-3.0   PreCone(1)  - cone
-5.0   ShftTilt    - tilt
10     BldNodes    - nodes
"blade.dat"  BldFile(1)  - the blade
2      NBlGages    - gauges
3, 8, 10   BldGagNd    - their nodes
"""


def beamdyn(members=((0, 20, 40),), quadrature=2, refine='"DEFAULT"', order=4):
    """Each member is the z of its key points. The blade is straight, and its twist falls evenly."""
    heights = sorted({z for member in members for z in member})
    sizes = "\n".join(f"{n} {len(member)} - member, key points" for n, member in enumerate(members, 1))
    points = "\n".join(f"0.0 0.0 {z} {10 - z / 4}" for z in heights)
    return f"""------- BEAMDYN INPUT FILE -------
A test
{quadrature}   quadrature - 1=Gaussian; 2=Trapezoidal
{refine}   refine - factor
{len(members)}   member_total - members
{len(heights)}   kp_total - key points
{sizes}
kp_xr kp_yr kp_zr initial_twist
(m) (m) (m) (deg)
{points}
------- MESH PARAMETER -------
{order}   order_elem - order
"beam_blade.dat"   BldFile - the blade
1   NNodeOuts - gauges
2, 3   OutNd - their nodes
"""


def beamdyn_blade(fractions=(0, 0.25, 1)):
    def matrix(*diagonal):
        return "\n".join(" ".join(map(str, row)) for row in np.diag(diagonal))

    station = f"{matrix(1e9, 1e9, 9e9, 8e9, 6e9, 2e9)}\n\n{matrix(500.0, 500, 500, 60, 40, 100)}\n"
    return f"""------- BEAMDYN V1.00.* INDIVIDUAL BLADE INPUT FILE -------
A uniform blade
------- BLADE PARAMETERS -------
{len(fractions)}   station_total - stations
1   damp_type - damped
------- DAMPING COEFFICIENT -------
mu1 mu2 mu3 mu4 mu5 mu6
(-) (-) (-) (-) (-) (-)
0.001 0.002 0.003 0.004 0.005 0.006
------- DISTRIBUTED PROPERTIES -------
""" + "\n".join(f"{fraction}\n{station}" for fraction in fractions)


def fst(module=1):
    return f"""------- OpenFAST INPUT FILE -------
A test
{module}   CompElast - structure
"ed.dat"   EDFile - ElastoDyn
"bd.dat"   BDBldFile(1) - BeamDyn
30.0   TStart - first output
"""


def write_openfast(folder, module=1, **texts):
    """`texts` replace whole files, by their stems."""
    files = {"ed": elastodyn(), "blade": elastodyn_blade(), "bd": beamdyn(), "beam_blade": beamdyn_blade()} | texts
    for stem, text in files.items():
        (folder / f"{stem}.dat").write_text(text)
    (folder / "model.fst").write_text(fst(module))
    return folder / "model.fst"


def st_file(pitch=2.0):
    row = f"500 0 0 0.3 0.6 0 0 1e10 4e9 0.6 0.8 0.5 0.5 0.5 0.9 {pitch} 0.3 0.05"
    rigid = row.replace("1e10", "1e18")
    return f"1 ; sets\n#1 blade\nr m ...\n$1 2 rigid\n0 {rigid}\n1 {rigid}\n$2 2 flexible\n0 {row}\n1 {row}\n"


def _body(name, length):
    sections = f"nsec 2;\nsec 1 0 0 0 0;\nsec 2 0 0 {length} 0;"
    return f"begin main_body;\nname {name};\nbegin c2_def;\n{sections}\nend c2_def;\nend main_body;"


def _joint(first, second, *angles):
    turns = "".join(f"body2_eulerang {three};\n" for three in angles)
    return f"begin relative;\nbody1 {first} last;\nbody2 {second} 1;\n{turns}end relative;"


BODIES = f"""{_body("tower", -60)}
{_body("shaft", 3)}
{_body("hub1", HUB)}
begin main_body; the blade's half chord lies 0.5 m behind the pitch axis, but for the root
  name Wing;
  node_distribution c2_def;
  begin timoschenko_input;
    filename ./data/Blade.st;
    set 1 2;
  end timoschenko_input;
  begin c2_def;
    nsec 3;
    sec 1  0.0 0.0  0.0 -10.0;
    sec 2 -0.5 0.0 10.0   0.0;
    sec 3 -0.5 0.0 40.0   0.0;
  end c2_def;
end main_body;
begin main_body;
  name wing1;
  copy_main_body wing;
end main_body;
exit;
this line is never read
"""


def write_hawc2(folder, outputs="", bodies=BODIES, st=None):
    """The htc file lies two folders below the model's, from which its paths start."""
    (folder / "htc/dlc12").mkdir(parents=True, exist_ok=True)
    (folder / "data").mkdir(exist_ok=True)
    (folder / "data/bodies.htc").write_text(bodies)
    (folder / "data/blade.st").write_text(st or st_file())
    (folder / "htc/dlc12/run.htc").write_text(f"""begin new_htc_structure;
continue_in_file ./data/bodies.htc;
begin orientation;
begin base;\nbody tower;\nbody_eulerang 0 0 0;\nend base;
{_joint("tower", "shaft", "90 0 0", "5 0 0")}
{_joint("shaft", "hub1", "-90 0 0", "0 180 0", "2.5 0 0")}
{_joint("hub1", "wing1", "0 0 0")}
end orientation;
end new_htc_structure;
continue_in_file ./control/absent.htc;
begin aero;\nhub_vec shaft -3;\nlink 1 mbdy_c2_def wing1;\nend aero;
begin dll;\nbegin type2_dll;\nbegin output;
mbdy forcemomentvec_interp wing1 c2def wing1 33.0 1;
end output;\nend type2_dll;\nend dll;
begin output;\ntime 50 650;\n{outputs}\nend output;
exit;
""")
    return folder / "htc/dlc12/run.htc"
