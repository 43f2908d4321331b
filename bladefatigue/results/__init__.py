"""What a result holds, its verdict, and its HDF5 file."""

from bladefatigue.results.data import ResultData
from bladefatigue.results.stored import read_results

__all__ = ["ResultData", "read_results"]
