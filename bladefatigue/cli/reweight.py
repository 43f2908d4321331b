"""`reweight`: life at another site, availability or design life, from the stored damage of each file."""

import argparse
import math
from collections.abc import Sequence
from dataclasses import asdict, astuple, fields, replace
from pathlib import Path
from typing import TYPE_CHECKING

from bladefatigue.cli.output import say, say_notes, show, show_json
from bladefatigue.cli.summary import add_summary_arguments, summary_data, summary_text
from bladefatigue.cli.verdict import exit_status, say_warnings
from bladefatigue.common.csvout import write_csv
from bladefatigue.common.errors import InputError
from bladefatigue.common.files import check_output
from bladefatigue.common.layout import figure, percent, table
from bladefatigue.common.units import parse_quantity

if TYPE_CHECKING:
    from bladefatigue.results import ResultData
    from bladefatigue.review.site import Site
    from bladefatigue.review.site_table import SiteLife

LISTED_WARNINGS = 5


def _fraction(written: str) -> float:
    try:
        return parse_quantity(written, "fraction")
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("results", type=Path, metavar="RESULTS.h5", help="a file that `run` wrote; it is not changed")
    add_summary_arguments(parser)
    site = parser.add_argument_group("the site", "what is not given stays as the job has it")
    site.add_argument("--wind-class", type=str.upper, choices=["I", "II", "III"], help="an IEC class's mean speed")
    site.add_argument("--mean-speed", type=float, metavar="M/S", help="annual mean wind speed at hub height")
    site.add_argument("--shape", type=float, metavar="K", help="Weibull shape; 2 is Rayleigh")
    site.add_argument("--histogram", type=Path, metavar="WIND.csv", help="measured wind: columns low, high and share")
    site.add_argument("--availability", type=_fraction, metavar="FRACTION", help="takes the place of fixed shares")
    site.add_argument("--design-life-years", type=float, metavar="YEARS", help="the life to pass or fail against")
    site.add_argument("--years-in-service", type=float, metavar="YEARS", help="also give the life that remains")
    many = parser.add_argument_group("many sites", "the flags above hold where the table is blank")
    many.add_argument(
        "--sites", type=Path, metavar="SITES.csv", help="a column `site`, and columns named like the flags above"
    )
    many.add_argument("-o", "--output", type=Path, metavar="LIVES.csv", help="write the sites' lives here, as CSV")


def execute(arguments: argparse.Namespace) -> int:
    from bladefatigue.results import read_results
    from bladefatigue.review.site import Site

    site = Site(**{field.name: getattr(arguments, field.name) for field in fields(Site)})
    if not site.given() and not arguments.sites:
        raise InputError("Nothing is changed. Give a flag such as --mean-speed 8.5, or --sites; --help lists them.")
    if arguments.output:
        _check_output(arguments.output, arguments.sites, arguments.histogram)
    results = read_results(arguments.results)
    verdicts = _many_sites(results, site, arguments) if arguments.sites else [_one_site(results, site, arguments)]
    return exit_status(arguments, *verdicts)


def _check_output(output: Path, sites: Path | None, histogram: Path | None) -> None:
    if not sites:
        raise InputError("-o writes the lives of a table of sites. Give --sites as well, or use --json.")
    if output.suffix.lower() != ".csv":
        raise InputError(f"{output}: the table's name must end in .csv. Choose another.")
    if output.exists() and any(path and path.exists() and output.samefile(path) for path in (sites, histogram)):
        raise InputError(f"{output}: the lives would replace an input table. Choose another name.")
    check_output(output)


def _one_site(stored: "ResultData", site: "Site", arguments: argparse.Namespace) -> str:
    """Prints the results at the site, and returns their verdict."""
    from bladefatigue.results.lives import shortest_life
    from bladefatigue.results.verdict import verdict_of
    from bladefatigue.results.wording import years
    from bladefatigue.review.reweight import remaining_years, reweighted

    results, served = reweighted(stored, site), site.years_in_service
    say_warnings(results, doubts_shown=not arguments.json)
    say_notes(note for note in results.run.notes if note.kind == "assumption" and note.topic == "time")
    remaining = math.nan if served is None else remaining_years(shortest_life(results), served)
    if arguments.json:
        in_service = {} if served is None else {"years_in_service": served, "remaining_years": remaining}
        show_json(summary_data(results) | in_service)
    else:
        show(summary_text(results, arguments.full))
        show(f"As the job was run, the shortest life is {years(shortest_life(stored))} years.")
        if served is not None:
            left = f"the remaining life is {years(remaining)} years" if remaining else "the life is used up"
            show(f"After {served:g} years in service at this site, {left}.")
    return verdict_of(results)


def _many_sites(results: "ResultData", common: "Site", arguments: argparse.Namespace) -> list[str]:
    """Prints or writes the life at each site, and returns their verdicts."""
    from bladefatigue.results.service_notes import lasting_notes
    from bladefatigue.results.wording import years
    from bladefatigue.review.site_table import SiteLife, read_sites, site_lives

    sites, notes = read_sites(arguments.sites, results.run.lifetime, common)
    lives = site_lives(results, sites)
    verdicts = [life.verdict for life in lives]
    say_warnings(replace(results, run=replace(results.run, notes=tuple(lasting_notes(results.run.notes)))))
    say_notes(notes)
    warned = [life for life in lives if life.warning]
    for life in warned[:LISTED_WARNINGS]:
        say(f"warning: site {life.site}: {life.warning}")
    if len(warned) > LISTED_WARNINGS:
        say(f"warning: {len(warned) - LISTED_WARNINGS} more sites have warnings, which -o and --json hold.")
    if arguments.output:
        write_csv(arguments.output, [field.name for field in fields(SiteLife)], map(astuple, lives))
        say(f"Wrote {arguments.output}.")
    if arguments.json:
        show_json({"sites": [asdict(life) for life in lives]})
        return verdicts
    if not arguments.output:
        show(
            f"{_site_table(lives)}\n\nLives are in years. Outside: the time at wind speeds that no simulated bin holds."
        )
    worst = min(lives, key=lambda life: life.life_years)
    shortest = f"The shortest life is {years(worst.life_years)} years, at {worst.site}."
    doubtful = f" Incomplete, with a doubt open: {verdicts.count('incomplete')}." * ("incomplete" in verdicts)
    show(f"Sites that fail: {verdicts.count('fail')} of {len(lives)}.{doubtful} {shortest}")
    return verdicts


def _site_result(life: "SiteLife") -> str:
    from bladefatigue.results.wording import result_word

    if life.verdict == "incomplete":
        return f"INCOMPLETE ({life.doubts})"
    return result_word(life) + " (warning)" * bool(life.warning)


def _site_table(lives: Sequence["SiteLife"]) -> str:
    from bladefatigue.results.wording import years

    columns = {
        "Site": [life.site for life in lives],
        "Mean, m/s": [figure(life.mean_speed) for life in lives],
        "Shape": [figure(life.shape) for life in lives],
        "Availability": [percent(life.availability) for life in lives],
        "Design life": [f"{life.design_life_years:.4g}" for life in lives],
        "Life": [years(life.life_years) for life in lives],
        "Remaining": [years(life.remaining_years) for life in lives],
        "Outside": [percent(life.outside_share) for life in lives],
        "Result": [_site_result(life) for life in lives],
        "Shortest life in": [f"{life.material}, section {life.section}" for life in lives],
    }
    filled = {name: cells for name, cells in columns.items() if set(cells) != {"-"}}
    return table(list(filled), list(zip(*filled.values(), strict=True)))
