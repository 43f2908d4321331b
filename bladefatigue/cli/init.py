"""`init`: a job to start from, or the job for one's own turbine."""

import argparse
import shutil
from collections.abc import Iterable
from pathlib import Path

from bladefatigue.cli.output import say_notes, show
from bladefatigue.common.errors import InputError
from bladefatigue.common.files import replacing

STARTER = Path(__file__).parent / "starter"
_TURBINE = ("blade", "model", "loads")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="FOLDER", help="where to write; it is made if it is not there")
    own = parser.add_argument_group("for your own turbine, in place of the sample")
    own.add_argument("--blade", type=Path, metavar="WINDIO", help="the turbine's windIO file")
    own.add_argument("--model", type=Path, metavar="FILE", help="its OpenFAST .fst or HAWC2 .htc file")
    own.add_argument(
        "--loads",
        nargs="+",
        action="extend",
        metavar="PATTERN",
        help="that model's load files: a pattern such as 'runs/dlc12_wsp{wind}_s{seed}.outb', files, or a folder",
    )


def execute(arguments: argparse.Namespace) -> None:
    missing = [f"--{name}" for name in _TURBINE if getattr(arguments, name) is None]
    if len(missing) == len(_TURBINE):
        _write_starter(arguments.folder)
    elif missing:
        raise InputError(f"a job for your turbine needs --blade, --model and --loads. Add {' and '.join(missing)}.")
    else:
        _write_turbine_job(arguments)


def _refuse_taken(paths: Iterable[Path]) -> None:
    if taken := [path for path in paths if path.exists() or path.is_symlink()]:
        raise InputError(f"{taken[0]} is already there, and `init` replaces nothing. Choose another folder.")


def _make_folders(folder: Path, paths: Iterable[Path]) -> None:
    try:
        for parent in {path.parent for path in paths}:
            parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: the folder cannot be made ({error.strerror}). Choose another.") from None


def _write_starter(folder: Path) -> None:
    copies = {folder / path.relative_to(STARTER): path for path in sorted(STARTER.rglob("*")) if path.is_file()}
    _refuse_taken(copies)
    _make_folders(folder, copies)
    for path, original in copies.items():
        shutil.copyfile(original, path)
    show(f"Wrote {folder / 'job.yaml'} and its sample loads. Next: bladefatigue run {folder / 'job.yaml'}")


def _write_turbine_job(arguments: argparse.Namespace) -> None:
    from bladefatigue.cli.init_turbine import CHOOSE, draft_turbine_job

    path = arguments.folder / "job.yaml"
    _refuse_taken([path])
    job = draft_turbine_job(arguments.folder, arguments.blade, arguments.model, arguments.loads)
    _make_folders(arguments.folder, [path])
    with replacing(path) as draft:
        draft.write_text(job.text, encoding="utf-8")
    say_notes(job.notes)
    show(f"Wrote {path}. Replace each {CHOOSE} in it with:")
    show("\n".join(f"  - {choice}" for choice in job.choices))
    show(f"Next: bladefatigue run {path}")
