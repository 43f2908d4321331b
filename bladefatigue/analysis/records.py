"""Reading the load records of a job, and keeping what was read so that no file need be read twice."""

import time
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from bladefatigue.execution.keys import fingerprint
from bladefatigue.execution.memory import Memory
from bladefatigue.job.sources import Content, Source, Station
from bladefatigue.loads import Record

# A file that was written less than this long ago (s) could be written again without its time stamp moving.
FINE_CLOCK, COARSE_CLOCK = 0.05, 2.5


@dataclass(frozen=True)
class RecordReader:
    """May be used in a worker's task."""

    memory: Memory

    def identify(self, source: Source) -> Source:
        """The source with its checksum and its key."""
        content = self._content(source)
        wind = source.wind if source.is_rotor else None
        window = source.start, source.end, source.time_channel
        key = fingerprint(content.checksum, source.kind, wind, window, source.sampling, source.counting)
        return replace(source, content=content, key=key)

    def _content(self, source: Source) -> Content:
        if not isinstance(source.path, Path):
            return source.present_content()
        where = ("content", source.path.absolute(), source.is_rotor)
        content = self.memory.get(where)
        if content is None or not content.is_current():
            now, content = time.time_ns(), source.present_content()
            if _settled(content, now):
                self.memory.put(where, content)
        return content

    def read(self, source: Source, stations: Mapping[str, Station], judge: bool = False) -> Record:
        """The record of an identified source at these stations. Its `notes` and `taken` hold only with `judge`."""
        judged_key = (source.key, *stations.items())
        record = self.memory.get(judged_key if judge else source.key)
        loads = {name: self.memory.get((source.key, station)) for name, station in stations.items()}
        missing = {name: stations[name] for name, found in loads.items() if found is None}
        if record is None or missing:
            record = source.read(stations if judge else missing, judge=judge)
            loads |= record.loads
            for name, values in record.loads.items():
                self.memory.put((source.key, stations[name]), values)
            self.memory.put(source.key, replace(record, loads={}))
            if judge:
                self.memory.put(judged_key, replace(record, loads={}))
        return replace(record, loads=loads)


def _settled(content: Content, now: int) -> bool:
    """Whether any later change of the files is sure to show in their time stamps."""
    times = [moment for _, *moments in content.stamp for moment in moments]
    return all(now - moment > 1e9 * (FINE_CLOCK if moment % 10**9 else COARSE_CLOCK) for moment in times)
