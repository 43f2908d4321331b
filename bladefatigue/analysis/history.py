"""The whole history of one point in one file. No run stores it, so it is worked out again from the load file."""

import math
from dataclasses import dataclass
from pathlib import Path

from bladefatigue.analysis.tally import DamageCounter, PointSet
from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import InputError
from bladefatigue.common.yamlfile import parse_yaml
from bladefatigue.counting import Counting
from bladefatigue.job.checked import Job
from bladefatigue.job.document import document_of_text
from bladefatigue.job.reading import read_job
from bladefatigue.job.sources import Source
from bladefatigue.results import ResultData
from bladefatigue.results.groups import point_groups
from bladefatigue.results.records import Section

SAME_EXPOSURE = 1e-4  # relative; the stored table has single precision


@dataclass(frozen=True, eq=False)
class PointHistory:
    time: Floats  # s
    values: Floats  # (blades, samples): with the load factor and stress concentration, but no safety factor
    quantity: str  # stress, in Pa, or strain
    counting: Counting


def stored_job(results: ResultData) -> Job:
    """The job of stored results, read from their own copy of its text. Its other files must be where they were."""
    run = results.run
    path = (results.path.parent if results.path else Path()) / run.job_folder / (run.job_file or "job")
    changes = {one.name: parse_yaml(f"value: {one.value}", path)[0]["value"] for one in run.changes}
    try:
        return read_job(document_of_text(run.job_text, path).with_changes(changes))
    except InputError as error:
        cure = "Keep the job's files where they were, or use the results that `run` returns."
        raise InputError(f"{results.label}: a history needs the job's inputs. {cure}", *error.problems) from None


def point_history(job: Job, results: ResultData, section: Section, point: int, file: int) -> PointHistory:
    """Raises InputError if the inputs are no longer those from which the results were made."""
    structure, source = section.structure, _same_source(job, results, file)
    station = job.stations.get(section.name) or job.station_at(structure.span, structure.twist)
    record = source.read({section.name: station}, judge=False)
    group = structure.groups[point_groups(section)[point]]
    response = structure.points.unit_response[point]
    checks = job.materials[group.material].checks if group.material in job.materials else ()
    counter = DamageCounter(
        [PointSet(section.name, response[None], c.criterion) for c in checks if c.mode == group.mode]
    )
    with results.tables(section.name) as tables:
        stored = float(tables["file_exposure"][file, point])
    exposures = [float(exposure.max()) for _, exposure in counter.count(record.loads, source.counting)]
    moved = (
        not math.isclose(station.twist, structure.twist, abs_tol=1e-6)
        or record.taken[section.name] not in section.loads
    )
    if moved or any(abs(exposure - stored) > SAME_EXPOSURE * stored for exposure in exposures):
        raise InputError(f"{results.label}: the job's inputs have changed since it was run. Run it again.")
    return PointHistory(record.time, response @ record.loads[section.name], group.quantity, source.counting)


def _same_source(job: Job, results: ResultData, file: int) -> Source:
    files = results.run.files
    for source in job.load_set.sources:
        same = (source.name, source.case) == (files.path[file], files.case[file])
        if (
            same
            and (not source.is_rotor or source.wind == files.wind[file])
            and source.checksum == files.checksum[file]
        ):
            return source
    raise InputError(f"{results.label}: {files.path[file]} is gone or has changed since the run. Run the job again.")
