"""The examples of docs/turbine.md and docs/beam-properties.md."""

import shlex
import shutil
from pathlib import Path

import pytest

import bladefatigue as bf
from bladefatigue.loads.models import blade_file_code
from tests.loads.models import small_models as small
from tests.manual.test_pages import alike, blocks
from tests.section import small_windio


def test_the_iea_15_mw_from_its_own_files_to_a_life(cli, repository, shared, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(shared / "loads/iea15", "runs")
    shutil.copyfile(shared / "public/blades/windio_v2/IEA-15-240-RWT.yaml", "IEA-15-240-RWT.yaml")
    job = Path("study/job.yaml")
    for kind, text in blocks(repository / "docs/turbine.md"):
        if kind == "diff":
            job.write_text(job.read_text().replace(*(line[1:] for line in text.splitlines())))
            continue
        command, *shown = text.splitlines()
        done = cli(*shlex.split(command)[2:])
        assert (done.status, "_mismatch" in done.out + done.err) == (0, False)
        for line in set(shown) - {"..."}:
            assert any(alike(line, one) for one in done.out.splitlines()), f"{line}\nis not in\n{done.out}"
    # Release 1 gives 5.52 years from the windIO file of version 1, with the outputs joined by hand.
    blade = {"windio": str(shared / "public/blades/windio_v1/IEA-15-240-RWT.yaml"), "stations": ["21 %"]}
    lives = bf.run(job, changes={"blade": blade, "materials.CarbonUD.fatigue.m": 14}).summary().set_index("material")
    assert lives.loc["CarbonUD", "life_years"] == pytest.approx(5.52, rel=0.02)


def test_the_blade_files(cli, repository, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    small_windio.save(small_windio.version_2(), tmp_path).rename("turbine.yaml")
    small.write_openfast(tmp_path, 2)
    [(_, commands)] = blocks(repository / "docs/beam-properties.md")
    for command, stations in zip(commands.splitlines(), ([], ["--at", "0.5"]), strict=True):  # the second is cut short
        done = cli(*shlex.split(command)[1:], *stations)
        assert (done.status, "DAMPING" in done.err) == (0, False)
        assert ("miss the blade's mass" in done.err) <= bool(stations)
    written = [blade_file_code(Path(name)) for name in ("new_blade.dat", "new_modal.dat", "new_blade.st")]
    assert written == ["BeamDyn", "ElastoDyn", "HAWC2"]
