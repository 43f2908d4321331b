"""Imports point one way."""

import ast
import subprocess
import sys

import pytest

import bladefatigue

MAY_IMPORT = {
    "common": set(),
    "loads": set(),
    "section": set(),
    "counting": set(),
    "lifetime": set(),
    "fatigue": {"counting"},
    "rotor": {"loads"},
    "results": {"lifetime"},
    "report": {"results"},
    "job": {"loads", "section", "counting", "fatigue", "lifetime", "results", "rotor"},
    "cli": {"loads", "section", "counting", "fatigue", "lifetime", "results", "rotor", "report", "job"},
}


def imported_packages(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            names = [f"{node.module}.{alias.name}" for alias in node.names]
        else:
            names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
        yield from (name.split(".")[1] for name in names if name.startswith("bladefatigue."))


def test_every_package_has_a_rule(repository):
    assert {path.parent.name for path in (repository / "bladefatigue").glob("*/__init__.py")} == set(MAY_IMPORT)


@pytest.mark.parametrize("package", MAY_IMPORT)
def test_imports_point_one_way(repository, package):
    for path in (repository / "bladefatigue" / package).rglob("*.py"):
        assert set(imported_packages(path)) <= MAY_IMPORT[package] | {package, "common", "__version__"}, path


def test_the_public_names_are_few_and_there():
    assert bladefatigue.__all__ == ["InputError", "open_results", "rainflow", "read_loads", "run"]
    assert all(callable(getattr(bladefatigue, name)) for name in bladefatigue.__all__)


def test_help_imports_nothing_numerical():
    script = (
        "import contextlib, sys\n"
        "from bladefatigue.cli import COMMANDS, main\n"
        "for words in [[], *([name] for name in COMMANDS)]:\n"
        "    with contextlib.suppress(SystemExit):\n"
        "        main([*words, '--help'])\n"
        "    assert not {'numpy', 'pydantic', 'dask'} & set(sys.modules), words\n"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
