"""The examples in the pages on materials and equivalent loads work as printed."""

import re
import shlex

import pytest

from bladefatigue.common.yamlfile import read_yaml
from bladefatigue.job.inputs.materials import resolve_materials


def blocks(page, language):
    found = re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)
    assert found
    return found


def test_the_materials_resolve_without_a_warning(repository, tmp_path):
    for block in blocks(repository / "docs" / "materials.md", "yaml"):
        (tmp_path / "job.yaml").write_text(block, encoding="utf-8")
        data, place = read_yaml(tmp_path / "job.yaml")
        materials = resolve_materials(data["materials"], place.at("materials"), {}).values()
        assert any(material.checks for material in materials)
        assert not [note for material in materials for note in material.notes if note.kind == "warning"]


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_the_coupon_table_gives_a_material_by_command_and_from_python(cli, repository, tmp_path, monkeypatch):
    page = repository / "docs" / "fitting.md"
    monkeypatch.chdir(tmp_path)
    (tmp_path / "coupons.csv").write_text(blocks(page, "csv")[0])
    outcome = cli(*shlex.split(blocks(page, "sh")[0])[1:])
    assert outcome.status == 0 and "diagram: boerstra" in outcome.out and (tmp_path / "curves.png").exists()
    names = {}
    exec(blocks(page, "python")[0], names)
    assert 2e4 < names["passes"] < 4e4  # the coupon at 300 MPa lasted 31,000 cycles


def test_the_kernels_example_runs(repository):
    names = {}
    exec(blocks(repository / "docs" / "kernel.md", "python")[0], names)
    assert names["point_damage"](names["unit_stress"], names["loads"], names["criterion"])[0][0] > 0


def test_the_del_commands_run(cli, repository, tmp_path, monkeypatch):
    monkeypatch.chdir(repository)
    for command in blocks(repository / "docs" / "equivalent-loads.md", "sh")[0].splitlines():
        outcome = cli(*(tmp_path / word if word.endswith(".csv") else word for word in shlex.split(command)[1:]))
        assert outcome.status == 0 and "equivalent range" in outcome.out
