"""The examples in the pages on sections and meshing work as printed."""

import re
import shlex
from dataclasses import replace

import numpy as np
import pytest

from bladefatigue.analysis.solve import solve_stiffness
from bladefatigue.job.reading import read_sections
from bladefatigue.section.outline import cst_coordinates
from tests.section.layups import TRIAX
from tests.section.mesh_files import write_becas
from validation import section_meshes as meshes

STEEL = "  steel: {E: 200 GPa, nu: 0.3, density: 7850}\n"


def blocks(repository, page, language):
    return re.findall(rf"```{language}\n(.*?)```", (repository / "docs" / page).read_text(encoding="utf-8"), re.DOTALL)


@pytest.mark.parametrize("number", range(3))
def test_each_kind_of_section_solves(repository, tmp_path, number):
    example = (repository / "configs" / "nrel5mw_bonds.yaml").read_text(encoding="utf-8")
    block = blocks(repository, "sections.md", "yaml")[number]
    sections = block if block.startswith("sections:") else f"sections:\n  one:\n    span: 0\n{block}"
    (tmp_path / "job.yaml").write_text(example.partition("sections:\n")[0] + STEEL + sections, encoding="utf-8")
    np.savetxt(tmp_path / "du40.dat", cst_coordinates([0.5, 0.5, 0.3], [-0.5, -0.6, 0.1], 0.007))
    write_becas(meshes.rectangle(0.1, 0.02, replace(TRIAX, name="1"), "Q8", 4), tmp_path / "section12")
    (section,) = read_sections(tmp_path / "job.yaml")
    assert solve_stiffness(section)[0].mass_per_length > 0


@pytest.mark.parametrize("page", ["sections.md", "meshing.md"])
def test_the_commands_run(cli, repository, tmp_path, monkeypatch, page):
    monkeypatch.chdir(tmp_path)
    (command,) = blocks(repository, page, "sh")
    outcome = cli(*(repository / word if word.startswith("configs") else word for word in shlex.split(command)[1:]))
    assert outcome.status == 0
    assert "are not joined" in outcome.err
    assert len(list(tmp_path.glob("*mesh.*"))) == 1
