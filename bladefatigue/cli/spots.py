"""The flags that choose a hot spot, which `explain` and `compare` share."""

import argparse


def add_spot_arguments(parser: argparse.ArgumentParser, purpose: str) -> None:
    group = parser.add_argument_group("the hot spot", f"{purpose} (default: the one with the shortest life)")
    group.add_argument("--section", metavar="NAME", help="look in this section only")
    group.add_argument("--material", metavar="NAME", help="look in this material only")
    group.add_argument("--mode", choices=["fibre", "transverse", "shear"], help="look at this mode only")


def spot_choice(arguments: argparse.Namespace) -> tuple[str | None, str | None, str | None]:
    return arguments.section, arguments.material, arguments.mode
