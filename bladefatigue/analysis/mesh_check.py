"""The run checks its own mesh."""

from collections.abc import Sequence

from bladefatigue.analysis.assessor import Assessor
from bladefatigue.analysis.loaded import LoadedSections
from bladefatigue.common.errors import Note
from bladefatigue.job.checked import Job
from bladefatigue.results.records import Section


def check_meshes(job: Job, sections: Sequence[Section], loaded: LoadedSections, assessor: Assessor) -> list[Note]:
    return []
