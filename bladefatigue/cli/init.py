"""`init`: a job to start from."""

import argparse
import shutil
from pathlib import Path

from bladefatigue.cli.output import show
from bladefatigue.common.errors import InputError

STARTER = Path(__file__).parent / "starter"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="FOLDER", help="where to write; it is made if it is not there")


def execute(arguments: argparse.Namespace) -> None:
    folder: Path = arguments.folder
    copies = {folder / path.relative_to(STARTER): path for path in sorted(STARTER.rglob("*")) if path.is_file()}
    if taken := [path for path in copies if path.exists() or path.is_symlink()]:
        raise InputError(f"{taken[0]} is already there, and `init` replaces nothing. Choose another folder.")
    try:
        for parent in {path.parent for path in copies}:
            parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: the folder cannot be made ({error.strerror}). Choose another.") from None
    for path, original in copies.items():
        shutil.copyfile(original, path)
    show(f"Wrote {folder / 'job.yaml'} and its sample loads. Next: bladefatigue run {folder / 'job.yaml'}")
