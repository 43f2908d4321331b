"""Wind climate and load cases to a weight per file."""

from bladefatigue.lifetime.cases import Bin, LoadCase, Simulation, sort_into_bins
from bladefatigue.lifetime.climate import MEAN_SPEEDS, SHAPES, WIND_CLASSES, Climate, Histogram, Weibull
from bladefatigue.lifetime.coverage import TIME_TOPICS, time_notes
from bladefatigue.lifetime.histogram import checked_histogram, histogram_from_table
from bladefatigue.lifetime.margins import margin_notes
from bladefatigue.lifetime.scatter import seed_scatter
from bladefatigue.lifetime.weights import Service, bin_shares, file_weights, miner_sum, uncovered

__all__ = [
    "MEAN_SPEEDS",
    "SHAPES",
    "TIME_TOPICS",
    "WIND_CLASSES",
    "Bin",
    "Climate",
    "Histogram",
    "LoadCase",
    "Service",
    "Simulation",
    "Weibull",
    "bin_shares",
    "checked_histogram",
    "file_weights",
    "histogram_from_table",
    "margin_notes",
    "miner_sum",
    "seed_scatter",
    "sort_into_bins",
    "time_notes",
    "uncovered",
]
