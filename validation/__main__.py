"""Prints the validation tables as Markdown: `python -m validation [NAME ...]`."""

import argparse
import re
import sys
from importlib import import_module
from pathlib import Path

from validation.files import shared_folder

FOLDER = Path(__file__).resolve().parent
SHARED = shared_folder()


def studies() -> list[str]:
    """The modules here that have a `main`."""
    modules = sorted(path for path in FOLDER.glob("[!_]*.py"))
    return [path.stem for path in modules if re.search(r"^def main\(", path.read_text(encoding="utf-8"), re.MULTILINE)]


def main(argv: list[str] | None = None) -> int:
    known = studies()
    parser = argparse.ArgumentParser(prog="python -m validation", description="Print the validation tables.")
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(known)}; all by default")
    names = parser.parse_args(argv).names or known
    if unknown := [name for name in names if name not in known]:
        parser.error(f"there is no study '{unknown[0]}'. Choose from: {', '.join(known)}")
    if not (SHARED / "public").is_dir():
        print(f"{SHARED} is absent, so the tables that need other people's files are left out.", file=sys.stderr)
        print("The setting BLADEFATIGUE_SHARED names another folder.", file=sys.stderr)
    for name in names:
        import_module(f"validation.{name}").main()
    return 0


if __name__ == "__main__":
    sys.exit(main())
