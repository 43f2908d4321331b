"""Imports point one way."""

import ast
import subprocess
import sys
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest

import bladefatigue

SOURCE = Path(bladefatigue.__file__).parent
SUBJECTS = {"loads", "section", "counting", "fatigue", "lifetime"}

# From the top down, as in docs/development.md. Every package may import `common` too.
MAY_IMPORT = {
    "cli": {"api", "report", "sizing", "equivalent", "coupons", "analysis", "review", "execution", "job", "results"}
    | {"rotor", "beam", *SUBJECTS},
    "api": {"sizing", "equivalent", "coupons", "analysis", "review", "execution", "job", "results", *SUBJECTS},
    "report": {"review", "results"},
    "sizing": {"analysis", "review", "execution", "job", "results", "beam", *SUBJECTS},
    "equivalent": {"execution", "job", *SUBJECTS},
    "coupons": {"job", "fatigue", "counting"},
    "analysis": {"execution", "job", "results", "beam", *SUBJECTS},
    "review": {"results", "lifetime"},
    "execution": {"results"},
    "job": {"rotor", "beam", *SUBJECTS},
    "results": {"lifetime"},
    "rotor": {"loads"},
    "beam": {"loads", "section"},
    "fatigue": {"counting"},
    "loads": set(),
    "section": set(),
    "counting": set(),
    "lifetime": set(),
    "common": set(),
}
KNOWS_NOTHING_OF = {
    "analysis": {"yaml", "h5py", "dask", "distributed"},
    "review": {"yaml", "dask", "distributed"},
    "job": {"h5py", "dask", "distributed"},
}


def imports(home):
    """The modules that each module under `home` imports: at its top, in functions, or for annotations alone."""
    paths = {
        ".".join(path.relative_to(home.parent).with_suffix("").parts).removesuffix(".__init__"): path
        for path in home.rglob("*.py")
    }
    found = {module: set() for module in paths}
    for module, path in paths.items():
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                assert node.level == 0, f"{path} has a relative import"
                names = (f"{node.module}.{alias.name}" for alias in node.names)
                found[module] |= {name if name in paths else node.module for name in names}
            elif isinstance(node, ast.Import):
                found[module] |= {alias.name for alias in node.names}
    return found


def ring_in(graph):
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        return error.args[1]
    return None


@pytest.fixture(scope="module")
def graph():
    return imports(SOURCE)


def imported_by(graph, package):
    return {(module, name) for module, names in graph.items() if module.split(".")[1:2] == [package] for name in names}


def test_every_package_has_a_rule_and_the_rules_point_down():
    assert {path.parent.name for path in SOURCE.glob("*/__init__.py")} <= set(MAY_IMPORT)
    order = list(MAY_IMPORT)
    for package, allowed in MAY_IMPORT.items():
        assert allowed <= set(order[order.index(package) + 1 :]), package


@pytest.mark.parametrize("package", MAY_IMPORT)
def test_imports_point_one_way(graph, package):
    allowed = {f"bladefatigue.{name}" for name in (*MAY_IMPORT[package], package, "common")}
    ours = [(module, name) for module, name in imported_by(graph, package) if name.split(".")[0] == "bladefatigue"]
    assert [(module, name) for module, name in ours if ".".join(name.split(".")[:2]) not in allowed] == []


@pytest.mark.parametrize("package", KNOWS_NOTHING_OF)
def test_a_package_stays_clear_of_libraries_that_are_not_its_job(graph, package):
    assert not {name.split(".")[0] for _, name in imported_by(graph, package)} & KNOWS_NOTHING_OF[package]


def test_no_modules_import_each_other(graph):
    assert ring_in(graph) is None


def test_a_ring_is_found_even_through_annotations_and_functions(tmp_path):
    (home := tmp_path / "home").mkdir()
    (home / "a.py").write_text("from home import b")
    (home / "b.py").write_text("def late():\n    import home.c")
    (home / "c.py").write_text("if TYPE_CHECKING:\n    from home.a import A")
    assert set(ring_in(imports(home))) == {"home.a", "home.b", "home.c"}


def test_every_doubt_is_of_a_listed_kind_and_every_kind_is_raised():
    from bladefatigue.common.doubts import DOUBTS

    calls = [node for path in SOURCE.rglob("*.py") for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))]
    kinds = [call.args[0] for call in calls if isinstance(call, ast.Call) and getattr(call.func, "id", "") == "doubt"]
    assert {kind.value for kind in kinds if isinstance(kind, ast.Constant)} == set(DOUBTS)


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
