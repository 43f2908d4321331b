"""A job as it is written: the data of a YAML file or of a mapping from Python, before it is checked."""

import json
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from bladefatigue.common import limits
from bladefatigue.common.errors import InputError
from bladefatigue.common.plain import is_frame, plain_data
from bladefatigue.common.text import read_text
from bladefatigue.common.yamlfile import Place, parse_yaml
from bladefatigue.job.changes import changed

JobSource = str | os.PathLike[str] | Mapping[str, Any]
MAPPING_NAME = "job"  # what messages call a job that has no file


@dataclass(frozen=True, eq=False)
class JobDocument:
    data: Any  # with the changes made
    place: Place
    path: Path | None  # None for a mapping
    text: str  # before the changes
    changes: Mapping[str, Any] = field(default_factory=dict)  # new values, by the path of their key

    def with_changes(self, changes: Mapping[str, Any] | None) -> "JobDocument":
        if changes is not None and not isinstance(changes, Mapping):
            raise InputError("`changes` is not a mapping. Write {'the.path.of.a.key': value}.")
        values = plain_data(changes or {}, Place.of_mapping("changes"))
        data = self.data
        for key_path, value in values.items():
            data = changed(data, key_path, value, self.place)
        return JobDocument(data, self.place, self.path, self.text, {**self.changes, **values})

    @property
    def change_texts(self) -> dict[str, str]:
        """The changes, with each value as YAML on one line."""
        return {key: json.dumps(value, ensure_ascii=False, default=_described) for key, value in self.changes.items()}


def _described(frame: Any) -> str:
    return f"a DataFrame of {len(frame)} rows"


class _Dumper(getattr(yaml, "CSafeDumper", yaml.SafeDumper)):  # type: ignore[misc]
    def represent_data(self, data: Any) -> Any:
        return super().represent_data(_described(data) if is_frame(data) else data)


def open_document(job: JobSource | JobDocument) -> JobDocument:
    """The document of a job file or a mapping. A mapping is copied, so later edits of it change nothing."""
    if isinstance(job, JobDocument):
        return job
    if isinstance(job, Mapping):
        place = Place.of_mapping(MAPPING_NAME)
        data = plain_data(job, place)
        text = yaml.dump(data, Dumper=_Dumper, sort_keys=False, default_flow_style=None, allow_unicode=True)
        return JobDocument(data, place, None, text)
    if not isinstance(job, str | os.PathLike):
        raise InputError(f"The job is a {type(job).__name__}. Give the path of a job file, or a mapping like one.")
    return document_of_text(read_text(Path(job), limits.YAML_BYTES), Path(job))


def document_of_text(text: str, path: Path) -> JobDocument:
    return JobDocument(*parse_yaml(text, path), path, text)
