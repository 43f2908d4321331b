"""Opening HDF5 files: for reading whoever else has them open, and for writing to a disk that may fill."""

import io
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import h5py


def open_hdf5(path: Path, **options: int) -> h5py.File:
    """The file, without a lock: some file systems have none, and another program may hold one.

    HDF5 refuses that where this very process has the file open with a lock, as in a notebook. It then shares that one.
    """
    try:
        return h5py.File(path, "r", locking=False, **options)
    except OSError as error:
        if "locking" not in str(error):
            raise
        return h5py.File(path, "r", **options)


class _DeferringFile(io.FileIO):
    """A file that holds back the error of a failed write, since HDF5 can crash if it meets one.

    From the first failure on, what is written stays in memory, where HDF5 can still read it back.
    """

    def __init__(self, path: Path) -> None:
        super().__init__(path, "w+")
        self.error: OSError | None = None
        self.unwritten: list[tuple[int, bytes]] = []

    def write(self, data: Any) -> int:
        start, view = self.tell(), memoryview(data).cast("B")
        try:
            while not self.error and self.tell() < start + len(view):
                super().write(view[self.tell() - start :])
        except OSError as error:
            self.error = error
        if self.error:
            self.unwritten.append((start, bytes(view)))
            self.seek(start + len(view))
        return len(view)

    def readinto(self, buffer: Any) -> int:
        start, view = self.tell(), memoryview(buffer).cast("B")
        count = super().readinto(view) or 0
        for offset, data in self.unwritten:
            low, high = max(start, offset), min(start + len(view), offset + len(data))
            if low < high:
                view[low - start : high - start], count = data[low - offset : high - offset], len(view)
        return count

    def truncate(self, size: int | None = None) -> int:
        try:
            return super().truncate(size)
        except OSError as error:
            self.error = self.error or error
            return size or 0

    def check(self) -> None:
        if self.error:
            raise self.error


@contextmanager
def writing_hdf5(path: Path) -> Iterator[tuple[h5py.File, Callable[[], None]]]:
    """A new file, and a function that raises OSError if a write has failed. Call it now and then in a long write.

    In the HDF5 1.10 layout attributes and indices have checksums too, so damage is an error and never another number.
    """
    with _DeferringFile(path) as stream:
        with h5py.File(stream, "w", libver=("v110", "v110")) as file:
            yield file, stream.check
        stream.check()
