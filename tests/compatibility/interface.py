"""Describes the interface of whichever bladefatigue is imported: its flags, job keys, Python names and output fields.

`python interface.py RELEASE.json` writes the description. That of each release is kept here and never written again.
"""

import contextlib
import inspect
import io
import json
import pkgutil
import re
import shlex
import shutil
import sys
import tempfile
from importlib import import_module
from pathlib import Path

import bladefatigue as bf
from bladefatigue import report
from bladefatigue.api.results import PUBLIC
from bladefatigue.cli import COMMANDS, main
from bladefatigue.common.schema import Model

HERE = Path(__file__).resolve().parent
REPOSITORY = HERE.parent.parent
LOAD_FILE = "demo/loads/dlc12_wsp11_s1.outb"
COMMAND_LINES = [
    "check demo/job.yaml --json",
    "run demo/job.yaml -o first.h5 --workers 1 --json",
    "summary first.h5 --json",
    "explain first.h5 --section max_chord --material glass --mode fibre --top 2 --json",
    "compare first.h5 first.h5 --top 2 --json",
    "reweight first.h5 --mean-speed 8 --shape 2.2 --availability 97% --years-in-service 3 --json",
    "reweight first.h5 --sites sites.csv -o lives.csv --design-life-years 25 --json",
    "report first.h5 -o page.html --export tables --figures none --json",
    f"inspect {LOAD_FILE} --json",
    "section demo/job.yaml --json",
    "del demo/job.yaml --section root --m 4 --cycles 1e7 --directions 2 --csv del.csv --markov markov.csv --json",
    f"del {LOAD_FILE} --channel RootMyb1 --moments RootMxb1 RootMyb1 --start 100 --ultimate 1e5 --json",
    "fit coupons.csv --json",
    "rotor windpump.yaml --json",
    "size demo/job.yaml --vary 'trailing edge' -o demo/sized.yaml --json",
]


def printed(*words):
    out = io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(io.StringIO()), contextlib.suppress(SystemExit):
        assert main(list(words)) == 0, words
    return out.getvalue()


def fields(data, path=""):
    """The path of every field in JSON data, with the kind of its value."""
    if isinstance(data, dict):
        return {field for key, value in data.items() for field in fields(value, f"{path}/{key}") | {f"{path}/{key}"}}
    if isinstance(data, list):
        return {field for item in data for field in fields(item, f"{path}[]") if not field.endswith("[]: text")}
    kind = {str: "text", bool: "true or false", int: "number", float: "number"}.get(type(data))
    return {f"{path}: {kind}"} if kind else set()


def parameters(function):
    """Each with its position if it has one, and its default."""
    listed = enumerate(inspect.signature(function).parameters.values())
    return [
        f"{one.name} {'by name' if one.kind is one.KEYWORD_ONLY else f'at {position}'}"
        + ("" if one.default is one.empty else f", default {one.default!r}")
        for position, one in listed
    ]


def blocks_of_keys():
    """The keys of each kind of block in a job, materials or rotor file."""
    for module in pkgutil.walk_packages(bf.__path__, "bladefatigue."):
        if not module.name.endswith("__main__"):
            import_module(module.name)
    models, found = [Model], set()
    while models:
        model = models.pop()
        models += model.__subclasses__()
        if model.__module__.startswith("bladefatigue.") and model.__name__ != "FilesInput":  # a list, with no keys
            found.add(tuple(sorted(field.alias or name for name, field in model.model_fields.items())))
    return sorted(map(list, found))


def describe(folder):
    """Lists of what must keep existing, by topic, and the blocks of keys."""
    with contextlib.chdir(folder):
        printed("init", "demo")
        shutil.copy(HERE / "release1_job.yaml", "demo/job.yaml")
        shutil.copy(REPOSITORY / "configs/rotor/windpump.yaml", ".")
        Path("sites.csv").write_text("site,mean_speed\nA,8\n")
        rows = (
            f"0.1,{stress},{cycles}" for stress, cycles in ((400, 1e3), (350, 5e3), (300, 3e4), (250, 1e5), (200, 2e6))
        )
        Path("coupons.csv").write_text("\n".join(["R,max_stress [MPa],cycles", *rows]))
        lists = {
            f"{name} --help": re.findall(r"(?<![\w-])--?[a-z][\w-]*", printed(name, "--help")) for name in COMMANDS
        }
        lists |= {line: fields(json.loads(printed(*shlex.split(line)))) for line in COMMAND_LINES}
        for path in [*Path("tables").glob("*.csv"), *map(Path, ("lives.csv", "del.csv", "markov.csv"))]:
            header = path.read_text(encoding="utf-8").splitlines()[0].split(",")
            lists[path.as_posix()] = [f"{name} at {position}" for position, name in enumerate(header)]
        results, series = bf.open_results("first.h5"), bf.read_loads(LOAD_FILE)
        lists["results"] = [name for name in PUBLIC if hasattr(results, name)]
        lists["series"] = [name for name in ("time", "channels", "format", "__getitem__") if hasattr(series, name)]
        cycles = bf.rainflow(series["RootMyb1"], indices=True)
        lists["cycles"] = [name for name in ("range", "mean", "count", "start", "end") if hasattr(cycles, name)]
        methods = {name: one for name in PUBLIC if inspect.ismethod(one := getattr(results, name))}
        lists |= {f"results.{name}": parameters(one) for name, one in methods.items()}
        for module in (bf, report):
            functions = {name: one for name in module.__all__ if inspect.isfunction(one := getattr(module, name))}
            lists[module.__name__] = module.__all__
            lists |= {f"{module.__name__}.{name}": parameters(one) for name, one in functions.items()}
        lists["summary()"], lists["compare()"] = list(results.summary()), list(results.compare(results))
        lists |= {f"{name}()": list(getattr(results, name)()) for name in ("section_properties", "files")}
        lists["reweight_sites()"] = list(results.reweight_sites("sites.csv"))
    return {"lists": {topic: sorted(set(names)) for topic, names in lists.items()}, "blocks": blocks_of_keys()}


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        Path(sys.argv[1]).write_text(json.dumps(describe(scratch), indent=1) + "\n")
