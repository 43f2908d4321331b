"""The command line: arguments in, text out.

Each command is a module with `add_arguments(parser)` and `execute(arguments)`. Only the one called for is imported,
and it imports the numerical packages inside `execute`, so that help is instant.
"""

import argparse
import atexit
import gc
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from bladefatigue.cli.output import say
from bladefatigue.common.errors import InputError
from bladefatigue.common.inputs import noting_inputs
from bladefatigue.common.version import VERSION
from bladefatigue.execution.forks import allowing_forks

COMMANDS = {
    "init": ("init", "write a commented job: a sample that runs as it is, or one for your own turbine"),
    "check": ("check", "check a job without counting: files, channels, frames, weights, meshes"),
    "run": ("run", "run a job, store the results and print the lives and the verdict"),
    "summary": ("summary", "print the lives and the verdict of stored results"),
    "report": ("report", "write stored results as one HTML page, or as tables, figures and VTK"),
    "explain": ("explain", "follow a hot spot to its wind bins, files, loads and cycles"),
    "compare": ("compare", "set two stored results side by side"),
    "reweight": ("reweight", "life at another site, availability or design life, without counting again"),
    "size": ("size", "write the job with chosen layers as thick as its life needs"),
    "inspect": ("inspect", "list a load file's channels and blade loads, or the outputs of an aeroelastic model"),
    "section": ("section", "stiffness, mass and mesh of sections; blade files for BeamDyn, ElastoDyn and HAWC2"),
    "del": ("equivalent", "damage-equivalent loads and Markov matrices"),
    "fit": ("fit", "fit S-N curves to a table of coupon tests"),
    "rotor": ("rotor", "layout, performance and hand checks of a small rotor"),
}


def _parser(words: Sequence[str]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="bladefatigue",
        description="Fatigue life of every ply of a wind-turbine blade, from load files and a layup.",
        epilog="New here? Try: bladefatigue init demo, then: bladefatigue run demo/job.yaml",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"bladefatigue {VERSION}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, (module_name, purpose) in COMMANDS.items():
        command = commands.add_parser(
            name, help=purpose, description=f"{purpose[0].upper()}{purpose[1:]}.", allow_abbrev=False
        )
        if name in words[:1]:
            module = import_module(f"bladefatigue.cli.{module_name}")
            module.add_arguments(command)
            command.set_defaults(execute=module.execute)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command. The exit status is 0 when done, 2 for bad input, 3 by --strict, and 1 for anything else."""
    gc.set_threshold(50_000)  # these two spare start-up and exit their searches through numba's many objects
    atexit.register(gc.freeze)
    words = list(sys.argv[1:] if argv is None else argv)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    arguments = _parser(words or ["--help"]).parse_args(words or ["--help"])
    try:
        with allowing_forks(), noting_inputs():  # so that no output replaces a file that the command has read
            status = arguments.execute(arguments)
        sys.stdout.flush()
    except InputError as error:
        for problem in error.problems:
            say(f"error: {problem}")
        return 2
    except KeyboardInterrupt:
        say("Interrupted. Earlier results are untouched.")
        return 1
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except (OSError, MemoryError) as error:
        say(f"error: {str(error) or 'out of memory'}. Earlier results are untouched.")
        return 1
    return status or 0
