"""The manual's examples are run as they are written."""

import re
import shlex
import shutil
from pathlib import Path

import pandas as pd
import pytest

import bladefatigue
from bladefatigue import report
from bladefatigue.common.doubts import DOUBTS
from bladefatigue.job.reading import read_job

NUMBER = re.compile(r"\d+\.\d+")


def blocks(path):
    return re.findall(r"```(\w+)\n(.*?)```", path.read_text(encoding="utf-8"), re.DOTALL)


def alike(shown, printed):
    """The same words, and numbers within the last digit or so that a change of mesh may move."""
    if shown.endswith(" ..."):
        shown, printed = shown[:-4], " ".join(printed.split()[: len(shown.split()) - 1])
    numbers = [[float(number) for number in NUMBER.findall(line)] for line in (shown, printed)]
    same_words = NUMBER.sub("0", shown).split() == NUMBER.sub("0", printed).split()
    return same_words and numbers[0] == pytest.approx(numbers[1], rel=0.03)


def assert_shown(text, output):
    printed = iter(output.splitlines())
    for line in text.splitlines():
        assert line in ("...", "") or any(alike(line, one) for one in printed), f"{line}\nis not in\n{output}"


def run_page(path, cli):
    """Runs the page's commands and Python in order, and returns the commands' names and Python's variables."""
    commands, names = [], {}
    for kind, text in blocks(path):
        if kind == "python":
            exec(text, names)
        for command, shown in re.findall(r"^(?:\$ )?bladefatigue (.*)\n((?:(?!\$ |bladefatigue ).*\n)*)", text, re.M):
            if kind in ("sh", "console"):
                commands.append(shlex.split(command, comments=True))
                done = cli(*commands[-1])
                assert done.status == 0, done.err
                assert_shown(shown if kind == "console" else "", done.out)
    return [words[0] for words in commands], names


def test_the_tutorial(cli, repository, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    commands, _ = run_page(repository / "docs/tutorial.md", cli)
    assert commands == ["init", "run", "report", "explain", "size", "run", "compare", "reweight"]
    assert Path("first.html").exists()


def test_the_pages_that_start_from_the_starter_job(cli, demo, repository, monkeypatch):
    monkeypatch.chdir(demo.parent)
    Path("sites.csv").write_text(dict(blocks(repository / "docs/review.md"))["csv"])
    for page in ("running", "commands", "review", "results"):
        assert any(run_page(repository / f"docs/{page}.md", cli))
    assert pd.read_csv("lives.csv").site.tolist() == ["T01", "T02"]


def test_the_python_page(cli, demo, repository, monkeypatch):
    monkeypatch.chdir(demo.parent)
    monkeypatch.setenv("MPLBACKEND", "agg")
    page = repository / "docs/python.md"
    _, names = run_page(page, cli)
    assert len(blocks(page)[0][1].splitlines()) < 25 and len(names["lives"]) == 20
    assert sorted(names["lives"]) == names["lives"] and sorted(names["masses"]) == names["masses"]
    assert sorted(path.name for path in Path().rglob("*") if path.suffix != ".outb") == [
        *("demo", "job.yaml", "loads", "sweep.png")
    ]
    results, point = names["results"], names["point"]
    assert results.verdict == "incomplete"
    assert bladefatigue.damage(names["stress"], names["glass"]) == pytest.approx(results.file_damage("root")[0, point])
    manual = page.read_text(encoding="utf-8") + (repository / "docs/results.md").read_text(encoding="utf-8")
    for name in [*report.__all__, *results.summary()]:
        assert re.search(rf"`{name}[`(]", manual), name


@pytest.mark.parametrize("page", ["README.md", "docs/rotor.md", "docs/castro2015.md"])
def test_the_pages_that_run_in_a_clone(cli, repository, tmp_path, monkeypatch, page):
    monkeypatch.chdir(tmp_path)
    for folder in ("configs", "sample_loads"):
        shutil.copytree(repository / folder, folder, ignore=shutil.ignore_patterns("*.h5"))
    assert run_page(repository / page, cli)[0]


def test_the_readmes_first_command_prints_what_it_shows(cli, repository, example_results):
    (_, commands), (_, shown), *_ = blocks(repository / "README.md")
    assert commands.startswith("python bootstrap.py run configs/nrel5mw.yaml")
    assert_shown(shown, cli("summary", example_results).out)


def test_the_verdicts_page_lists_every_doubt_and_its_example_is_accepted(repository, demo):
    page = repository / "docs/verdict.md"
    kinds = re.findall(r"`(\w+)`", " ".join(re.findall(r"^\| (`.*?) \|", page.read_text(encoding="utf-8"), re.M)))
    assert sorted(kinds) == sorted([*DOUBTS, "pass", "fail", "incomplete"])
    with (demo / "job.yaml").open("a") as job:
        job.write(dict(blocks(page))["yaml"])
    assert list(read_job(demo / "job.yaml").settings.accept) == ["load_sign"]


def test_every_link_leads_somewhere_and_the_readme_lists_every_page(repository):
    pages = sorted(repository.glob("docs/*.md"))
    for page in [repository / "README.md", *pages]:
        for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
            path = page.parent / target if target else page
            assert path.exists(), f"{page.name}: {target}"
            if anchor:
                headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.M)
                slugs = [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
                assert anchor in slugs, f"{page.name}: {target}#{anchor}"
    readme = (repository / "README.md").read_text(encoding="utf-8")
    assert [page.name for page in pages if f"(docs/{page.name})" not in readme] == []
