"""Fatigue life of composite wind-turbine blade sections.

The names in `__all__` are the public interface. They are imported on first use, so that the command line starts fast.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from bladefatigue.api.running import run
    from bladefatigue.common.errors import InputError
    from bladefatigue.counting import rainflow
    from bladefatigue.loads import read_loads
    from bladefatigue.results import open_results

__version__ = "1.0.0"
__all__ = ["InputError", "open_results", "rainflow", "read_loads", "run"]

_HOMES = {
    "InputError": "common.errors",
    "open_results": "results",
    "rainflow": "counting",
    "read_loads": "loads",
    "run": "api.running",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'bladefatigue' has no attribute {name!r}")
    return getattr(import_module(f"bladefatigue.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
