"""The HDF5 results file and the questions asked of it."""

from bladefatigue.results.stored import Results, open_results

__all__ = ["Results", "open_results"]
