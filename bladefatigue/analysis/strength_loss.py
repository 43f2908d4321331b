"""From counted rows to the damage of each file, where a material's damage rule is strength loss.

Under that rule a cycle's damage depends on the largest peak that its point meets in any file. Counting therefore gives
such a point two sums and two peaks, which depend on the one file alone and so can be reused. With the largest peaks
they become the file's damage, and lifetime damage is `weights @ damage` as for any other material.
"""

from collections.abc import Iterable, Iterator

import numpy as np

from bladefatigue.analysis.loaded import LoadedSection
from bladefatigue.common.arrays import Floats
from bladefatigue.execution.store import Row


def has_strength_loss(section: LoadedSection) -> bool:
    return any(criterion.strength_loss for criterion in section.criteria)


def largest_peaks(section: LoadedSection, counted: Iterable[Row]) -> Floats:
    """The largest peak (points, 2) in tension and compression over these rows; 0 at points without strength loss."""
    peaks = np.zeros((len(section.unit_response), 2))
    if has_strength_loss(section):
        largest = np.full(max(entries.stop for entries in _entries(section)), -np.inf)
        for _, exposure in counted:
            np.maximum(largest, exposure, out=largest)
        for group, criterion, entries in zip(section.groups, section.criteria, _entries(section), strict=True):
            if criterion.strength_loss:
                peaks[group.start : group.stop] = largest[entries].reshape(-1, 2)
    return peaks


def survived_peaks(peaks: Floats) -> Floats:
    """The largest peaks, but 0 for those that reach the strength.

    Such a point fails statically whatever its damage. Leaving its peak out gives infinite damage only to the files that
    hold it, so that they can be told from the others.
    """
    return np.where(peaks < 1, peaks, 0.0)


def finished_rows(section: LoadedSection, counted: Iterable[Row], peaks: Floats) -> Iterator[Row]:
    """The damage and exposure at each point, for each counted row."""
    if not has_strength_loss(section):
        yield from counted
        return
    survived = survived_peaks(peaks)
    groups = list(zip(section.groups, section.criteria, _entries(section), strict=True))
    for damage, exposure in counted:
        rows = [
            criterion.finished(damage[entries], exposure[entries], survived[group.start : group.stop])
            for group, criterion, entries in groups
        ]
        yield np.concatenate([row[0] for row in rows]), np.concatenate([row[1] for row in rows])


def _entries(section: LoadedSection) -> Iterator[slice]:
    """Where each group lies in a counted row."""
    start = 0
    for group, criterion in zip(section.groups, section.criteria, strict=True):
        yield slice(start, start := start + (group.stop - group.start) * criterion.entries)
