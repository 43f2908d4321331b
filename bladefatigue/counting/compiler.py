"""How this project's numba functions are compiled and cached."""

import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numba
from llvmlite.binding import get_host_cpu_name
from numba.core.codegen import get_host_cpu_features
from numba.extending import register_jitable

# Without reference counting (_nrt), passing an array costs nothing, and compiled code cannot allocate.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}


def stage(function: Callable[..., Any]) -> Any:
    """Compiles a function that only compiled code calls. It is cached as a part of its callers."""
    return register_jitable(**_OPTIONS)(function)


def inlined(function: Callable[..., Any]) -> Any:
    """A small stage for inner loops, which is always merged into its caller."""
    return register_jitable(forceinline=True, **_OPTIONS)(function)


def entry_point(function: Callable[..., Any]) -> Any:
    """Compiles a function that Python calls. It releases the GIL and is cached on disk.

    numba checks a cached function against its own file alone, though the machine code holds every stage that it calls.
    So the name under which it is cached carries a digest of all the source that it can reach. The digest also covers
    the processor, so that unlike machines which share a folder never write the same file.
    """
    folders = Path(__file__).parent, Path(function.__code__.co_filename).parent
    function.__qualname__ += "_" + _digest(folders)
    try:
        return numba.njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:  # neither the package's folder nor the user's cache folder can be written
        return numba.njit(**_OPTIONS)(function)


@cache
def _digest(folders: tuple[Path, ...]) -> str:
    sources = sorted({path for folder in folders for path in folder.glob("*.py")})
    settings = vars(numba.config)
    processor = settings["CPU_NAME"], settings["CPU_FEATURES"], get_host_cpu_name(), get_host_cpu_features()
    return hashlib.sha256(b"".join(map(Path.read_bytes, sources)) + repr(processor).encode()).hexdigest()[:12]
