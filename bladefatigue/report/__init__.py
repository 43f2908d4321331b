"""Stored results as a page, as tables and as figures. The names in `__all__` are public."""

from bladefatigue.report.exporting import export
from bladefatigue.report.figures import figure
from bladefatigue.report.page import write_page
from bladefatigue.report.tables import table

__all__ = ["export", "figure", "table", "write_page"]
