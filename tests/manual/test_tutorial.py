"""The manual's examples are run as they are written."""

import re
import shlex
from pathlib import Path

import pytest

import bladefatigue

NUMBER = re.compile(r"\d+\.\d+")


def blocks(path):
    return re.findall(r"```(\w+)\n(.*?)```", path.read_text(encoding="utf-8"), re.DOTALL)


def alike(shown, printed):
    """The same words, and numbers within the last digit or so that a change of mesh may move."""
    numbers = [[float(number) for number in NUMBER.findall(line)] for line in (shown, printed)]
    same_words = NUMBER.sub("0", shown).split() == NUMBER.sub("0", printed).split()
    return same_words and numbers[0] == pytest.approx(numbers[1], rel=0.03)


def test_the_tutorial(cli, repository, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    commands = []
    for kind, text in blocks(repository / "docs" / "tutorial.md"):
        if kind == "diff":
            old, new = (line[1:] for line in text.splitlines())
            job = Path("demo/job.yaml")
            assert old in job.read_text(encoding="utf-8")
            job.write_text(job.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
            continue
        for line in text.splitlines():
            if line.startswith("$ bladefatigue "):
                commands.append(shlex.split(line)[2:])
                done = cli(*commands[-1])
                assert done.status == 0, done.err
                printed = iter(done.out.splitlines())
            elif line != "...":
                assert any(alike(line, one) for one in printed), f"{line}\nis not in\n{done.out}"
    assert [words[0] for words in commands] == ["init", "run", "report", "explain", "run", "compare", "reweight"]
    assert Path("first.html").exists()


def test_the_python_example_and_the_table_of_sites(demo, repository, monkeypatch):
    monkeypatch.chdir(demo.parent)
    [(_, code)] = blocks(repository / "docs" / "python.md")
    names = {}
    exec(code, names)
    assert Path("unrolled.png").exists()
    manual = (repository / "docs" / "python.md").read_text(encoding="utf-8")
    for name in [*bladefatigue.__all__, *names["report"].__all__, *names["results"].summary()]:
        assert re.search(rf"`{name}[`(]", manual), name

    Path("sites.csv").write_text(dict(blocks(repository / "docs" / "review.md"))["csv"])
    lives = names["results"].reweight_sites("sites.csv")
    assert lives.site.tolist() == ["T01", "T02"]
    assert lives.life_years[0] < lives.life_years[1]
