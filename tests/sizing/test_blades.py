"""Sizing along the span of a written blade and of a windIO blade."""

import copy

import numpy as np
import pytest
import yaml

import bladefatigue as bf
from bladefatigue.job.reading import read_job
from tests.jobs import save
from tests.section import small_windio
from tests.sizing.tubes import least_reserves
from validation.stations import example_job

LENGTH = 10.25


def on_sample_loads(blade):
    """A blade on the NREL 5 MW's loads at one wind speed."""
    job = example_job("dlc12_wsp{wind}_s2.outb")
    case = job["load_cases"]["dlc12"]
    case["files"] = [{"path": str(read_job(job).load_set.sources[2].path), "wind": 13}]
    job["materials"] = {name: job["materials"][name] for name in ("triax", "foam")}
    return job | {"blade": blade | {"element_size": 0.5}}


def tube(thickness, stations="auto", **layer):
    layup = [{"name": "wall", "material": "triax", "thickness": thickness} | layer]
    return on_sample_loads({"length": LENGTH, "stations": stations, "outline": {"circle": 3.4}, "layup": layup})


def thickness_along(job, spans, name="wall"):
    cuts = map(read_job(job).blade.cut, spans)
    return np.array([sum(one.thickness for one in cut.shape.layers if one.name == name) for cut in cuts])


def reserves_at(job, spans):
    """At spans that neither the sizing nor the search for stations has chosen."""
    return least_reserves(bf.run(job | {"blade": job["blade"] | {"stations": list(spans)}}))


@pytest.mark.parametrize("thickness", ["5 mm", {"steps": {0: "6 mm", 5: "4 mm"}}])
def test_each_listed_station_gets_the_reserve_and_the_doubt_stays(thickness):
    sizing = bf.size(tube(thickness, [0, 4.393, "8 m"]), "wall", reserve=1.1)
    results = bf.run(sizing.job)
    assert least_reserves(results).between(1.1, 1.1 * 1.02).all()
    assert "listed_stations" in [doubt.kind for doubt in results.doubts]
    with pytest.raises(bf.InputError, match="stations: auto"):
        bf.size(sizing.job, "wall", thin=True)


def test_a_free_wall_is_thickened_and_thinned_to_the_reserve_along_the_span():
    sizing = bf.size(tube({"linear": {"0 %": "8 mm", "100 %": "30 mm"}}), "wall", thin=True)
    assert reserves_at(sizing.job, [0.37, 2.9, 6.1, 9.93]).between(1, 1.02).all()
    spans = np.linspace(0, LENGTH, 206)
    added = (
        np.pi
        * 1850
        * np.trapezoid(
            np.diff(
                [(3.4 - t) * t for t in (0.008 + 0.022 * spans / LENGTH, thickness_along(sizing.job, spans))], axis=0
            )[0],
            spans,
        )
    )
    mass = sizing.summary()["blade"]["mass"]
    assert mass["after"] - mass["before"] == pytest.approx(added, rel=0.02)


def test_whole_plies_run_out_past_a_drop():
    sizing = bf.size(tube({"steps": {0: "40 mm", 5: "6 mm", 6: "40 mm"}}, ply_thickness="2 mm"), "wall")
    plies = thickness_along(sizing.job, np.linspace(0, LENGTH, 206)) / 0.002
    assert plies == pytest.approx(np.round(plies))
    assert plies.max() == pytest.approx(20) and plies.min() > 3
    assert 1 <= reserves_at(sizing.job, [5.003, 5.31, 5.997]).min() < (plies.min() + 1) / plies.min()


def test_a_layer_is_not_drawn_out_beyond_its_end():
    job = tube("4 mm", [2, 8])
    job["blade"]["layup"].append({"name": "patch", "material": "triax", "thickness": {"steps": {0: "1 mm", 5: 0}}})
    sizing = bf.size(job, "patch")
    found = sizing.summary()
    assert not sizing.reached and least_reserves(sizing.after)["2 m"] >= 1
    assert [(one["section"], one["cures"][0]["layers"]) for one in found["uncured"]] == [("8 m", ["wall"])]
    patch = thickness_along(sizing.job, np.linspace(4, 6, 41), "patch")
    assert not patch[20:].any() and patch[19] <= 0.0025


@pytest.mark.parametrize("version", [1, 2])
def test_a_windio_blade_is_sized_in_a_copy_of_its_file(cli, tmp_path, version):
    """In version 1 the layers stand in a file of their own, and count plies."""
    data = getattr(small_windio, f"version_{version}")()
    skin = small_windio.layer_of(data, "skin")
    skin["thickness"] = small_windio.curve(0.009, 0.006, 0.006)
    data["materials"][0]["ply_t"] = 0.001
    (old := tmp_path / "old").mkdir()
    if version == 1:
        skin["n_plies"] = small_windio.curve(9, 6, 6)
        del skin["thickness"]
        structure = small_windio.structure_of(data)
        structure["layers"] = save(old, structure["layers"], "layers.yaml").name
    data["materials"] = save(old, data["materials"], "materials.yaml").name
    blade = small_windio.save(data, old)
    blade.write_text(f"# Our blade\n{blade.read_text()}")
    job = on_sample_loads({"windio": "blade.yaml", "stations": [0, 7.321]})
    job["materials"] = {"glass": {"fatigue": copy.deepcopy(job["materials"]["triax"]["fatigue"])}}
    save(old, job)
    inputs = {path: path.read_bytes() for path in old.iterdir()}

    done = cli("size", old / "job.yaml", "--vary", "SKIN", "-o", tmp_path / "sized.yaml")
    assert done.status == 0, done.err
    assert inputs == {path: path.read_bytes() for path in old.iterdir()}
    assert sorted(path.name for path in tmp_path.iterdir()) == ["old", "sized.yaml", "sized_blade.yaml"]
    assert yaml.safe_load((tmp_path / "sized.yaml").read_text())["blade"]["windio"] == "sized_blade.yaml"
    assert (tmp_path / "sized_blade.yaml").read_text().startswith("# Our blade\n")
    plies = thickness_along(tmp_path / "sized.yaml", [0, 7.321], "skin") / 0.001
    assert plies == pytest.approx(np.round(plies), abs=1e-4) and plies.min() > 9
    reserves = least_reserves(bf.run(tmp_path / "sized.yaml"))
    assert (reserves >= 1).all() and (reserves < plies / (plies - 1)).all()
    with pytest.raises(bf.InputError, match="Give `output`"):
        bf.size(old / "job.yaml", "skin")
