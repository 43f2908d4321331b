"""Wind climate and load cases to a weight per file."""

from bladefatigue.lifetime.cases import Bin, LoadCase, Simulation, sort_into_bins
from bladefatigue.lifetime.climate import WIND_CLASSES, Climate, Histogram, Weibull
from bladefatigue.lifetime.scatter import CONFIDENCE, Scatter, seed_scatter
from bladefatigue.lifetime.weights import Service, bin_shares, file_weights, miner_sum, time_notes, uncovered

__all__ = [
    "CONFIDENCE",
    "WIND_CLASSES",
    "Bin",
    "Climate",
    "Histogram",
    "LoadCase",
    "Scatter",
    "Service",
    "Simulation",
    "Weibull",
    "bin_shares",
    "file_weights",
    "miner_sum",
    "seed_scatter",
    "sort_into_bins",
    "time_notes",
    "uncovered",
]
