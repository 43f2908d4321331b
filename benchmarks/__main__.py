"""python -m benchmarks [NAME ...]: the speed figures, as ratios within one run. Use an idle machine."""

import argparse
import os
from importlib import import_module

NAMES = ("targets", "kernel", "counting", "reading", "section", "reweight", "sizing", "dense_campaign")
PARTS = ("release1", "campaign")  # of `targets`


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument(
        "names", nargs="*", metavar="NAME", help=f"any of {', '.join(NAMES)} (default: all), or {' or '.join(PARTS)}"
    )
    names = parser.parse_args().names or NAMES
    if unknown := set(names) - {*NAMES, *PARTS}:
        parser.error(f"there is no benchmark {', '.join(sorted(unknown))}; choose from {', '.join(NAMES)}")
    for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "RAYON_NUM_THREADS"):
        os.environ[variable] = "1"  # every contender gets one core
    for name in names:
        import_module(f"benchmarks.{name}").main()


if __name__ == "__main__":
    main()
