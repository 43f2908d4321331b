"""windIO turbine files, versions 1 and 2: a blade's section at any fraction of its span."""

from bladefatigue.section.formats.windio.blade import WindioBlade, is_windio, read_windio
from bladefatigue.section.formats.windio.stored_arcs import Placement

__all__ = ["Placement", "WindioBlade", "is_windio", "read_windio"]
