import copy
import json
import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bladefatigue.common.errors import InputError
from bladefatigue.common.yamlfile import read_yaml
from bladefatigue.job.inputs.materials import resolve_materials

GL = {"gamma_Ma": 2.65, "C2b": 1.1, "C3b": 1.0, "C4b": 1.1, "C5b": 1.2}
PLY = {"E1": "39.4 GPa", "E2": "15.14 GPa", "G12": "5.5 GPa", "nu12": 0.29, "density": 1920}
FATIGUE = {"diagram": "shifted_goodman", "m": 10, "gl": GL}
GLASS = PLY | {"Xt": "793.05 MPa", "Xc": "542.49 MPa", "fatigue": FATIGUE}
CURVES = [{"R": -1, "A": "760 MPa", "m": 9}, {"R": 0.1, "A": "1200 MPa", "m": 8}]
FROM_FILE = {"E1": 28e9, "E2": 14e9, "E3": 7e9, "G12": 7e9, "G13": 7e9, "G23": 4e9, "density": 1850}
FROM_FILE |= {"nu12": 0.39, "nu13": 0.3, "nu23": 0.3, "Xt": 54.5e6, "Xc": 700e6, "m": 11}


@pytest.fixture(scope="module")
def resolve(tmp_path_factory):
    path = tmp_path_factory.mktemp("materials") / "job.yaml"

    def call(materials, base=None):
        path.write_text(json.dumps({"materials": materials}, indent=1))
        data, place = read_yaml(path)
        return resolve_materials(data["materials"], place.at("materials"), base or {})

    call.folder = path.parent
    return call


def with_fatigue(**keys):
    return GLASS | {"fatigue": {key: value for key, value in (FATIGUE | keys).items() if value is not None}}


def texts(material, kind):
    return " ".join(note.text for note in material.notes if note.kind == kind)


def test_the_papers_glass_gives_its_worked_life_and_shows_the_combined_factors(resolve):
    glass = resolve({"glass": GLASS})["glass"]
    (check,) = glass.checks
    assert (check.mode, check.components, check.quantity) == ("fibre", (0,), "stress")
    assert check.criterion.cycles_to_failure(50e6, 20e6) == pytest.approx(6.855527e7, rel=1e-6)
    assert glass.settings["fibre.factor_on_amplitude"] == pytest.approx(1.9602)
    assert "2.65 on the mean" in texts(glass, "assumption") and "1.96 on the amplitude" in texts(glass, "assumption")
    assert not texts(glass, "warning")
    assert set(glass.not_assessed) == {"transverse", "shear"}
    assert pickle.loads(pickle.dumps(glass)) == glass


def test_a_material_without_fatigue_data_is_named_as_not_assessed(resolve):
    found = resolve({"foam": {"E": "256 MPa", "nu": 0.3, "density": 200}, "balsa": PLY | {"core": True}})
    assert found["foam"].checks == () and set(found["foam"].not_assessed) == {"fibre", "transverse", "shear"}
    assert found["foam"].elastic.core and found["balsa"].elastic.core


def test_further_modes_inherit_the_factors_and_the_quantity_unless_they_have_their_own(resolve):
    own = {"diagram": "shifted_goodman", "m": 9, "quantity": "stress", "factors": {"mean": 2, "amplitude": 3}}
    written = with_fatigue(quantity="strain", transverse={"diagram": "shifted_goodman", "m": 8}, shear=own)
    glass = resolve({"glass": written | {"Yt": "0.4 %", "Yc": "151.4 MPa", "S": "50 MPa"}})["glass"]
    fibre, transverse, shear = glass.checks
    assert transverse.criterion.factors == fibre.criterion.factors and transverse.quantity == "strain"
    assert (transverse.criterion.diagram.tension, transverse.criterion.diagram.compression) == pytest.approx(
        (4e-3, 0.01)
    )
    assert (shear.components, shear.quantity, shear.criterion.factors.amplitude) == ((3,), "stress", 3)
    assert shear.criterion.unsigned_mean and not glass.not_assessed


def test_an_adhesive_is_assessed_on_every_shear_plane_and_is_warned_of_if_not(resolve):
    resin = {"E": "4 GPa", "nu": 0.35, "density": 1100, "S": "20 MPa", "Xt": "40 MPa", "Xc": "60 MPa"}
    found = resolve({"bond": resin | {"fatigue": {"shear": FATIGUE}}, "Adhesive": resin | {"fatigue": FATIGUE}})
    assert [(check.mode, check.components) for check in found["bond"].checks] == [("shear", (3, 4, 5))]
    assert "fibre" in found["bond"].not_assessed
    assert "fatigue.shear" in texts(found["Adhesive"], "warning")


@pytest.mark.parametrize(
    ("written", "words"),
    [
        ({key: value for key, value in GLASS.items() if key != "Xc"}, "needs the strength Xc"),
        (with_fatigue(transverse={"diagram": "shifted_goodman", "m": 9}), "needs the strength Yt and Yc"),
        (with_fatigue(shear={"diagram": "shifted_goodman", "m": 9}), "needs the strength S"),
        (PLY | {"S": "20 MPa", "fatigue": FATIGUE}, "under `fatigue.shear`"),
        (with_fatigue(gl=None), "safety factors are missing"),
        (with_fatigue(factors={"mean": 1, "amplitude": 1}), "Keep one"),
        (with_fatigue(gl=None, factors={"mean": 2}), "'amplitude' is missing"),
        (with_fatigue(gl=GL | {"C1a": 1.35}), "already includes C1a"),
        (with_fatigue(gl=GL | {"C1b": 5}), "the S-N curve itself"),
        (with_fatigue(gl=GL | {"gamma_Mb": 2}), "depends on N"),
        (with_fatigue(gl={"gamma_Ma": 2.65}), "'C2b' is missing"),
        (with_fatigue(diagram=None), "'diagram' is missing"),
        (GLASS | {"fatigue": {}}, "'diagram' is missing"),
        (with_fatigue(m=None), "needs m"),
        (with_fatigue(m=0.1), "about 10 for glass"),
        (with_fatigue(curves=CURVES), "does not use curves"),
        (with_fatigue(diagram="linear_goodman", m=None, curves=CURVES[1:]), "at R = -1"),
        (with_fatigue(diagram="piecewise_linear", m=None, curves=CURVES * 2), "one curve for each R"),
        (with_fatigue(diagram="sn_curve", amplitude="50 MPa", cycles=1e6, knee_cycles=1e7), "m_after_knee"),
        (with_fatigue(shear={"diagram": "piecewise_linear", "curves": [CURVES[0] | {"R": 10}]}), "from -1 to 1"),
        (GLASS | {"E1": 39.4}, "Add its unit"),
        (GLASS | {"E1": 39400}, "Add its unit"),
        (GLASS | {"E1": "39.4e9 GPa"}, "stiffer than any material"),
        (GLASS | {"E1": "39.4 MPa", "E2": "15 MPa", "G12": "5 MPa"}, "Check the units of both"),
        (GLASS | {"Xt": 793}, "as in 793 MPa"),
        (GLASS | {"Xt": "793 GPa"}, "Check the units of both"),
        (GLASS | {"Xc": "-542 MPa"}, "in compression too"),
        (GLASS | {"Xc": 0}, "above 0"),
        (GLASS | {"Xt": "2 %"}, "quantity: strain"),
        (GLASS | {"E": "30 GPa"}, "cannot stand beside"),
        (GLASS | {"fatige": FATIGUE}, "Did you mean 'fatigue'"),
        ({"E": "3 GPa", "nu": 0.3}, "'density' is missing"),
        ("glass", "a mapping"),
    ],
)
def test_bad_input_names_the_line_and_the_cure(resolve, written, words):
    with pytest.raises(InputError) as caught:
        resolve({"glass": written})
    assert words in str(caught.value)
    assert all("job.yaml, line" in problem and "(materials.glass" in problem for problem in caught.value.problems)


@pytest.mark.parametrize(
    ("written", "words"),
    [
        (GLASS | {"density": 1.92}, "density"),
        (with_fatigue(gl=GL | {"C5b": 12}), "C5b is 12"),
        (with_fatigue(diagram="linear_goodman", m=None, curves=[CURVES[0] | {"A": "76 MPa"}]), "peak value"),
    ],
)
def test_doubtful_values_get_a_warning(resolve, written, words):
    assert words in texts(resolve({"glass": written})["glass"], "warning")


@pytest.mark.parametrize(
    ("written", "words"),
    [
        (GLASS | {"Xt": "79 MPa"}, "unusually low"),
        (GLASS | {"Xt": "2500 MPa"}, "unusually high"),
        (GLASS | {"E1": "120 GPa", "Xt": "4500 MPa", "Xc": "1000 MPa"}, "unusually high"),  # the bare fibre's
        (with_fatigue(m=100), "m = 100 is unusually high"),
        (with_fatigue(gl=None, factors={"mean": 0.4, "amplitude": 2}), "lengthens life"),
        (with_fatigue(diagram="linear_goodman", m=None, curves=[CURVES[0] | {"A": "7600 MPa"}]), "peak value"),
    ],
)
def test_values_that_no_laminate_has_are_a_doubt(resolve, written, words):
    (note,) = (note for note in resolve({"glass": written})["glass"].notes if note.kind == "doubt")
    assert words in note.text and note.topic == "material_values"


def test_the_mistakes_of_all_materials_are_reported_together(resolve):
    with pytest.raises(InputError) as caught:
        resolve({"a": GLASS | {"Xt": 793}, "b": PLY | {"fatigue": {"diagram": "shifted_goodman"}}})
    assert len(caught.value.problems) == 4


@pytest.mark.parametrize("wrapped", [False, True])
def test_a_materials_file_equals_the_mapping_and_its_errors_name_it(resolve, wrapped):
    def write(glass):
        data = {"name": "a job", "materials": {"glass": glass}} if wrapped else {"glass": glass}
        (resolve.folder / "plies.yaml").write_text(json.dumps(data, indent=1))

    write(GLASS)
    assert resolve("plies.yaml") == resolve({"glass": GLASS})
    write(GLASS | {"Xt": 793})
    with pytest.raises(InputError, match=r"plies\.yaml, line \d+"):
        resolve("plies.yaml")
    with pytest.raises(InputError, match=r"job\.yaml, line 2 \(materials\): there is no file"):
        resolve("absent.yaml")


def test_a_job_adds_to_and_overrides_a_blade_files_materials(resolve):
    base = {"Triax": FROM_FILE}
    assert resolve(None, base)["Triax"].checks == ()
    fatigue = {"fatigue": {"diagram": "shifted_goodman", "gl": GL}}
    doubtful = resolve({"triax": fatigue}, base)["Triax"]
    assert doubtful.checks[0].criterion.diagram.m == 11
    assert "Xt = 54.5 MPa from the blade file" in texts(doubtful, "doubt")
    cured = resolve({"Triax": fatigue | {"Xt": "700 MPa", "E3": None}}, base)["Triax"]
    assert not texts(cured, "warning") and (cured.elastic.E1, cured.elastic.E3) == (28e9, 14e9)
    assert resolve({"Triax": {"E": "3 GPa", "nu": 0.3}}, base)["Triax"].elastic.E2 == 3e9
    with pytest.raises(InputError, match="Did you mean 'Triax'"):
        resolve({"triaxx": fatigue}, base)


def test_unusable_constants_of_a_blade_file_fail_with_a_cure_that_works(resolve):
    base = {"biax": FROM_FILE | {"nu13": 1.9, "nu23": 1.9}}
    with pytest.raises(InputError, match="override them in the job under `materials: biax:`"):
        resolve(None, base)
    assert resolve({"biax": {"nu13": None, "nu23": None}}, base)["biax"].elastic.nu13 < 0.5


def places(data, path=()):
    for key, value in data.items() if isinstance(data, dict) else enumerate(data) if isinstance(data, list) else ():
        yield (*path, key)
        yield from places(value, (*path, key))


FULL = with_fatigue(
    transverse={"diagram": "piecewise_linear", "curves": CURVES, "quantity": "strain"},
    shear={"diagram": "sn_curve", "amplitude": "9 MPa", "cycles": 1e6, "m": 9, "planes": [12]},
) | {"Yt": "50 MPa", "Yc": "150 MPa", "S": "50 MPa"}
ODD = [None, 0, -1, 1, 1e-300, 1e300, "x", "", "1 %", "1e-300 Pa", "1e300 Pa", True, [], {}, [1], {"a": 1}, "sn_curve"]


@given(st.lists(st.tuples(st.sampled_from(list(places(FULL))), st.sampled_from(ODD)), min_size=1, max_size=6))
def test_any_wrong_value_ends_in_a_material_or_our_own_error(resolve, changes):
    for path, value in changes:
        written = inner = copy.deepcopy(FULL)
        for key in path[:-1]:
            inner = inner[key]
        inner[path[-1]] = value
        try:
            material = resolve({"glass": written})["glass"]
        except InputError as error:
            assert "job.yaml" in str(error)
        else:
            assert len(material.checks) + len(material.not_assessed) == 3


DNV = {"resin": "epoxy", "manufacture": "tolerances", "curves": "assumed_slope"}
IEC = {"ageing": "untested", "temperature": "untested", "manufacture": "tolerances"}


def test_a_scheme_gives_its_factors_with_their_reasons_and_source_to_every_mode(resolve):
    written = with_fatigue(gl=None, dnv=DNV, shear={"diagram": "shifted_goodman", "m": 10}) | {"S": "60 MPa"}
    glass = resolve({"glass": written | {"source": "Report 12,\n table 3"}})["glass"]
    assert [round(check.criterion.factors.mean, 3) for check in glass.checks] == [1.882, 1.882]
    assert glass.settings["source"] == "Report 12, table 3" and "second-hand" in glass.settings["shear.factor_source"]
    assert glass.settings["fibre.gamma_m4"] == "1 on the mean, 1.25 on the amplitude: the slope m is assumed"
    assert "Wind Energy Handbook" in texts(glass, "assumption") and not texts(glass, "doubt")


@pytest.mark.parametrize(
    ("scheme", "words"),
    [
        ({"dnv": {}}, ["`resin`", "epoxy", "polyester", "`manufacture`", "`curves`"]),
        ({"dnv": DNV | {"resin": "vinylester"}}, ["no `resin: vinylester`", "epoxy", "polyester"]),
        ({"iec": IEC}, ["`strain_model`", "blade_test", "`curves`", "measured_slope"]),
        ({"iec": IEC | {"bond_model": "test", "curves": "full_diagram"}}, ["does not use `curves`"]),
        ({"iec": IEC, "dnv": DNV}, ["Keep one"]),
    ],
)
def test_a_missing_choice_lists_the_options(resolve, scheme, words):
    with pytest.raises(InputError) as caught:
        resolve({"glass": with_fatigue(gl=None, **scheme)})
    assert all(word in str(caught.value) for word in [*words, "materials.glass.fatigue"])


def test_a_full_diagram_that_is_only_claimed_is_a_doubt(resolve):
    glass = resolve({"glass": with_fatigue(gl=None, dnv=DNV | {"curves": "full_diagram"})})["glass"]
    assert "curves at none" in texts(glass, "doubt")


def test_an_adhesive_takes_a_residual_stress_and_is_a_doubt_without_an_axial_check(resolve):
    paste = {"adhesive": True, "E": "4.56 GPa", "nu": 0.3, "density": 1100, "Xt": 61.5e6, "Xc": 65e6, "S": 36e6}
    diagram = {"diagram": "shifted_goodman", "m": 11, "iec": IEC | {"bond_model": "fe_stress"}}
    whole = resolve({"paste": paste | {"fatigue": diagram | {"residual_stress": "8 MPa", "shear": diagram}}})["paste"]
    assert [check.criterion.residual for check in whole.checks] == [8e6, 0]
    assert not [note for note in whole.notes if note.is_warning]
    shear_only = resolve({"paste": paste | {"fatigue": {"shear": diagram}}})["paste"]
    assert [note.topic for note in shear_only.notes if note.is_warning] == ["adhesive_axial"]
    for stress in (8, "80 MPa"):
        with pytest.raises(InputError, match="unit"):
            resolve({"paste": paste | {"fatigue": diagram | {"residual_stress": stress}}})


def test_a_blade_files_curves_and_source(resolve):
    base = {"Triax": FROM_FILE | {"Xt": 600e6, "curves": ((10.0, 25.0, 800e6), (-1.0, 14.0, None)), "source": "SNL"}}
    triax = resolve({"Triax": {"Xc": "650 MPa", "fatigue": {"diagram": "piecewise_linear", "gl": GL}}}, base)["Triax"]
    assert [(c.R, c.m, c.A) for c in triax.checks[0].criterion.diagram.curves] == [(-1, 14, 600e6), (10, 25, 800e6)]
    assert "peak absolute stress" in texts(triax, "assumption")
    assert triax.source == "The blade file: SNL. The job replaces Xc"


def test_all_faults_of_a_blade_files_materials_are_named_at_once(resolve):
    faulty = FROM_FILE | {"nu12": 2.0}
    with pytest.raises(InputError) as caught:
        resolve({"one": {"fatigue": {"diagram": "shifted_goodman"}}}, {"one": faulty, "other": faulty})
    assert all(words in str(caught.value) for words in ("materials: one:", "materials: other:", "factors are missing"))


@pytest.mark.parametrize("name", ["glass_ud", "glass_biax", "glass_triax", "carbon_ud", "adhesive"])
def test_a_library_laminate_needs_only_factors_and_is_a_doubt(resolve, name):
    material = resolve({"mine": {"library": name, "fatigue": {"gl": GL}}})["mine"]
    assert [note.topic for note in material.notes if note.kind == "doubt"] == ["library_material"]
    assert material.checks[0].mode == "fibre" and len(material.source) > 50
    with pytest.raises(InputError, match="factors are missing"):
        resolve({"mine": {"library": name}})


def test_the_job_overrides_the_library_and_a_blade_file_keeps_its_stiffness(resolve):
    fatigue = FATIGUE | {"transverse": None}
    triax = resolve({"Triax": {"library": "Glass_Triax", "xc": "500 MPa", "fatigue": fatigue}}, {"Triax": FROM_FILE})
    (check,) = triax["Triax"].checks
    assert (triax["Triax"].elastic.E1, check.criterion.diagram.compression, check.criterion.diagram.m) == (
        28e9,
        5e8,
        10,
    )
    assert check.criterion.diagram.tension > 700e6 and check.criterion.strength_loss is None
    with pytest.raises(InputError, match="Did you mean 'glass_ud'"):
        resolve({"mine": {"library": "glass UD"}})
