"""Where along the span a blade is cut."""

from bladefatigue.analysis.assessor import Assessor
from bladefatigue.job.checked import Job


def sample_stations(job: Job, assessor: Assessor) -> Job:
    return job


def choose_stations(job: Job, assessor: Assessor) -> Job:
    return job
