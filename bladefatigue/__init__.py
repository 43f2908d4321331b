"""Fatigue life of composite wind-turbine blade sections.

The names in `__all__` are the public interface. They are imported on first use, so that the command line starts fast.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from bladefatigue.common.version import VERSION

if TYPE_CHECKING:
    from bladefatigue.api.damage import damage
    from bladefatigue.api.equivalent import equivalent_loads
    from bladefatigue.api.fit import fit
    from bladefatigue.api.results import Results, open_results
    from bladefatigue.api.running import run
    from bladefatigue.api.sizing import size
    from bladefatigue.common.errors import InputError
    from bladefatigue.counting import rainflow
    from bladefatigue.loads import read_loads

__version__ = VERSION
__all__ = [
    "InputError",
    "Results",
    "damage",
    "equivalent_loads",
    "fit",
    "open_results",
    "rainflow",
    "read_loads",
    "run",
    "size",
]

_HOMES = {
    "InputError": "common.errors",
    "Results": "api.results",
    "damage": "api.damage",
    "equivalent_loads": "api.equivalent",
    "fit": "api.fit",
    "open_results": "api.results",
    "rainflow": "counting",
    "read_loads": "loads",
    "run": "api.running",
    "size": "api.sizing",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'bladefatigue' has no attribute {name!r}")
    return getattr(import_module(f"bladefatigue.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
