"""Sizing, wrapped in workers and in the files that it writes."""

import math
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from bladefatigue.analysis.assessor import Assessor
from bladefatigue.analysis.method import Analysis, analyse
from bladefatigue.api.results import Results
from bladefatigue.common.errors import InputError
from bladefatigue.common.files import check_output, first_bytes, replacing
from bladefatigue.common.plain import is_frame
from bladefatigue.common.yamlfile import Place, parse_yaml
from bladefatigue.execution.opening import open_workers
from bladefatigue.execution.pool import Progress, Workers, no_progress
from bladefatigue.execution.store import PROCESS_MEMORY, Store
from bladefatigue.job.checked import Job
from bladefatigue.job.document import JobDocument, JobSource, open_document
from bladefatigue.job.reading import read_job
from bladefatigue.sizing.documents import WindioFile, as_text, moved_job, sized_job
from bladefatigue.sizing.effects import Effects, effects_of
from bladefatigue.sizing.layers import Profiles
from bladefatigue.sizing.method import SizedJob, size_layers, varied_layers
from bladefatigue.sizing.sections import Request
from bladefatigue.sizing.summary import closing_sentence, summary_data, summary_text

TAPER = 100.0  # length over thickness of the steepest run-out


@dataclass(frozen=True, eq=False, repr=False)
class Sizing:
    """What `size` gives. Print it for the tables that the command shows."""

    job: dict[str, Any]  # the new job, as a mapping that `run` takes in the present working folder
    files: tuple[Path, ...]  # that were written
    outcome: SizedJob
    effects: Effects

    @property
    def reached(self) -> bool:
        """Whether every assessed point of the new job has the asked reserve."""
        return self.outcome.reached

    @cached_property
    def before(self) -> Results:
        """The results of the old job."""
        return Results.of(self.outcome.before.results.in_memory(), self.outcome.before.job)

    @cached_property
    def after(self) -> Results:
        """The results of the new job."""
        return Results.of(self.outcome.after.results.in_memory(), self.outcome.after.job)

    def summary(self) -> dict[str, Any]:
        """What `size --json` prints."""
        return summary_data(self.outcome, self.effects) | {"files": [str(path) for path in self.files]}

    def __dir__(self) -> list[str]:
        return ["after", "before", "files", "job", "reached", "summary"]

    def __repr__(self) -> str:
        return f"{summary_text(self.outcome, self.effects)}\n\n{closing_sentence(self.outcome)}"


def size(
    job: JobSource,
    vary: str | Iterable[str],
    output: str | os.PathLike[str] | None = None,
    *,
    reserve: float = 1.0,
    thin: bool = False,
    taper: float = TAPER,
    workers: int | None = None,
) -> Sizing:
    """Find the least mass in the layers `vary` that gives every assessed point of a job the `reserve`.

    `job` is the path of a job file, or a mapping like one. The new job is written to `output`, if that is given. A
    windIO blade needs one, since a changed copy of the blade file goes beside it. Layers get thinner only with `thin`.
    Along a blade, a change of thickness runs out over `taper` times its size. Bad input raises InputError.
    """
    names = [vary] if isinstance(vary, str) else list(vary) if isinstance(vary, Iterable) else [vary]
    path = None if output is None else Path(output)
    return size_job(job, [str(name) for name in names], path, request(reserve, thin, taper), workers, no_progress)


def request(reserve: float, thin: bool, taper: float) -> Request:
    for name, value, low, high in (("reserve", reserve, 0.1, 10), ("taper", taper, 1, 10_000)):
        if not (hasattr(value, "__float__") and math.isfinite(value) and low <= value <= high):
            example = "1.1 for loads 10 % higher" if name == "reserve" else "100 for a slope of 1 in 100"
            raise InputError(f"The {name} is {value!r}. Give a number from {low} to {high}, such as {example}.")
    return Request(float(reserve), bool(thin), 1 / float(taper))


def size_job(
    source: JobSource, names: list[str], output: Path | None, wanted: Request, threads: int | None, progress: Progress
) -> Sizing:
    if not names:
        raise InputError("No layer is named. Give the name of at least one layer to vary.")
    job = read_job(open_document(source))
    layers = varied_layers(job, names, wanted)
    windio = WindioFile.of(job) if any(layer.in_windio for layer in layers) else None
    _check_outputs(job, output, windio)
    with open_workers(threads, None, progress) as workers:
        assessor = Assessor(job, workers, Store(PROCESS_MEMORY))
        new = _NewJob(job, output, windio, workers)
        outcome = size_layers(analyse(job, assessor), assessor, layers, wanted, new.try_out)
        if output and (outcome.profiles or outcome.reached):  # a job that still fails and has not changed is no use
            outcome = new.write(outcome)
    data = sized_job(job, outcome.profiles)
    data = moved_job(data, job, Path(), new.files[1].absolute() if len(new.files) > 1 else None)
    return Sizing(data, tuple(new.files), outcome, effects_of(outcome))


def blade_copy(output: Path) -> Path:
    return output.with_name(f"{output.stem}_blade.yaml")


def _check_outputs(job: Job, output: Path | None, windio: WindioFile | None) -> None:
    if output is None:
        if windio:
            raise InputError("A windIO blade is sized in a copy of its file. Give `output`, beside which that goes.")
        return
    for path in (output, *([blade_copy(output)] if windio else [])):
        check_output(path, job.inputs)
    if output.suffix.lower() == ".h5":
        raise InputError(f"{output}: the output is a job file, and this name is one for results. End it in .yaml.")
    if _holds_frame(job.document.data):
        raise InputError(
            f"{output}: a job that holds a DataFrame cannot be written. Leave `output` out, and use `.job`."
        )


def _holds_frame(data: Any) -> bool:
    if isinstance(data, dict | list):
        return any(map(_holds_frame, data.values() if isinstance(data, dict) else data))
    return is_frame(data)


def _write_like(old: Path | None, path: Path, text: str) -> None:
    """In UTF-8, with the line ends of the file `old`."""
    path.write_text(text, encoding="utf-8", newline="\r\n" if old and b"\r" in first_bytes(old, 4096) else "\n")


@dataclass
class _NewJob:
    """Runs the job with new thicknesses from the text that is to be written, and in the end writes it."""

    old: Job
    output: Path | None
    windio: WindioFile | None
    workers: Workers
    files: list[Path] = field(default_factory=list)

    def try_out(self, profiles: Profiles) -> Analysis:
        with self._draft_blade(profiles) as draft:
            return self._run(self._document(profiles, draft))

    def write(self, outcome: SizedJob) -> SizedJob:
        """Where the written job differs from the last one tried, if only in a file's name, it is run too."""
        assert self.output
        blade_text = self._blade_text(outcome.profiles)
        copy = blade_copy(self.output) if blade_text else None
        document = self._document(outcome.profiles, copy)
        with replacing(self.output) as draft:
            _write_like(self.old.document.path, draft, document.text)
            if copy and blade_text and self.windio:
                with replacing(copy) as blade_draft:
                    _write_like(self.windio.path, blade_draft, blade_text)
            if copy or not outcome.profiles:
                outcome = replace(outcome, after=self._run(document))
        self.files += [self.output, *([copy] if copy else [])]
        return outcome

    def _run(self, document: JobDocument) -> Analysis:
        job = read_job(document)
        return analyse(job, Assessor(job, self.workers, Store(PROCESS_MEMORY)))

    def _document(self, profiles: Profiles, blade_file: Path | None) -> JobDocument:
        data, old = sized_job(self.old, profiles), self.old.document
        if self.output is None:
            return JobDocument(
                data,
                Place(old.place.file, first_item=old.place.first_item),
                None,
                old.text if _holds_frame(data) else as_text(old.text, data),
            )
        text = as_text(old.text, moved_job(data, self.old, self.output.parent, blade_file and Path(blade_file.name)))
        return JobDocument(*parse_yaml(text, self.output), None, text)

    def _blade_text(self, profiles: Profiles) -> str | None:
        if self.windio and self.output and any(layer.in_windio for layer in profiles):
            return self.windio.sized(profiles, self.output.parent)
        return None

    @contextmanager
    def _draft_blade(self, profiles: Profiles) -> Iterator[Path | None]:
        """A changed copy of the windIO file for as long as the block lasts, if one is needed."""
        if not (self.output and (text := self._blade_text(profiles))):
            yield None
            return
        draft = self.output.with_name(f".trial-{os.getpid()}-{blade_copy(self.output).name}")
        try:
            draft.write_text(text, encoding="utf-8")
            yield draft
        finally:
            draft.unlink(missing_ok=True)
