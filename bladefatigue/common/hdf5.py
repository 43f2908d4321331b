"""Opening an HDF5 file for reading, whoever else has it open."""

from pathlib import Path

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
