"""How this project's numba functions are compiled and cached."""

import hashlib
import pickle
from collections.abc import Callable
from contextlib import suppress
from copy import copy
from functools import cache
from pathlib import Path
from typing import Any

import numba
from llvmlite.binding import get_host_cpu_name
from numba.core import cgutils, serialize
from numba.core.caching import CompileResultCacheImpl, FunctionCache
from numba.core.codegen import JITCodeLibrary, get_host_cpu_features
from numba.core.compiler import Compiler
from numba.extending import intrinsic, register_jitable

# Without reference counting (_nrt), passing an array costs nothing, and compiled code cannot allocate.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}
# `_LinkOnlyLibrary` and `_OptionalCache` take short cuts inside numba. Later versions compile and load as usual.
_IS_KNOWN_NUMBA = numba.version_info.short <= (0, 68)


class _LinkOnlyLibrary(JITCodeLibrary):
    """The code of a stage, which is only ever linked into an entry point and is optimised there, once.

    numba would optimise each function and make machine code of it, and do both again in every function above it.
    """

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0

    @property
    def codegen(self) -> Any:
        """A stage has no machine code that numba could give its Python environment to, and uses none."""
        without_environment: Any = copy(self._codegen)
        without_environment.set_env = lambda name, environment: None
        return without_environment


class _StageCompiler(Compiler):
    def compile_extra(self, function: Callable[..., Any]) -> Any:
        if _IS_KNOWN_NUMBA:
            self.state.library = _LinkOnlyLibrary(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)


def stage(function: Callable[..., Any]) -> Any:
    """Compiles a function that only compiled code calls. It is cached as a part of its callers."""
    return register_jitable(pipeline_class=_StageCompiler, **_OPTIONS)(function)


def inlined(function: Callable[..., Any]) -> Any:
    """A small stage for inner loops, which is always merged into its caller."""
    return register_jitable(pipeline_class=_StageCompiler, forceinline=True, **_OPTIONS)(function)


def entry_point(function: Callable[..., Any]) -> Any:
    """Compiles a function that Python calls. It releases the GIL and is cached on disk.

    numba checks a cached function against its own file alone, though the machine code holds every stage that it calls.
    So the name under which it is cached carries a digest of all the source that it can reach. The digest also covers
    the processor, so that unlike machines which share a folder never write the same file.
    """
    folders = Path(__file__).parent, Path(function.__code__.co_filename).parent
    function.__qualname__ += "_" + _digest(folders)
    compiled: Any = numba.njit(**_OPTIONS)(function)
    with suppress(RuntimeError):  # neither the package's folder nor the user's cache folder can be written
        compiled._cache = _OptionalCache(function)
    return compiled


def address_of(function: Any, argument_types: tuple[Any, ...]) -> int:
    """Compiles an entry point for these types, and returns the address by which `caller_by_address` reaches it."""
    function.compile(argument_types)
    compiled = function.overloads[argument_types]
    address = int(compiled.library.get_pointer_to_function(compiled.fndesc.llvm_func_name))
    if not address:
        raise RuntimeError(f"numba {numba.__version__} gives no address for {function.__name__}")
    return address


def caller_by_address(argument_types: tuple[Any, ...]) -> Any:
    """Makes `call(address, arguments)` for compiled code, which calls an entry point that returns nothing.

    The caller does not hold the code that it calls, so only the entry points that are in use are ever compiled.
    """

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = context.call_conv.get_function_type(numba.none, argument_types)
        function, arguments = builder.inttoptr(values[0], kind.as_pointer()), cgutils.unpack_tuple(builder, values[1])
        context.call_conv.call_function(builder, function, numba.none, argument_types, arguments)
        return context.get_dummy_value()

    @intrinsic
    def call(context: Any, address: Any, arguments: Any) -> Any:
        return numba.none(numba.int64, numba.types.Tuple(argument_types)), generate

    return call


class _CheckedEntries(CompileResultCacheImpl):
    """Entries with a checksum, since damaged machine code would crash the process or compute something else."""

    def reduce(self, result: Any) -> tuple[bytes, bytes]:
        data = serialize.dumps(super().reduce(result))
        return hashlib.sha256(data).digest(), data

    def rebuild(self, context: Any, entry: tuple[bytes, bytes]) -> Any:
        checksum, data = entry
        if hashlib.sha256(data).digest() != checksum:
            raise ValueError("the cached code is damaged")
        return super().rebuild(context, pickle.loads(data))


class _OptionalCache(FunctionCache):
    """A cache that never stops a run: what is damaged is compiled again, and what does not fit is not saved."""

    _impl_class = _CheckedEntries

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            if _IS_KNOWN_NUMBA:  # it would first set up its compiler, which takes ten times as long as the loading
                return self._load_overload(signature, context)
            return super().load_overload(signature, context)
        except Exception:  # unpickling a damaged file can raise anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, result: Any) -> None:
        with suppress(Exception):  # a full disk, or a damaged index that could not be replaced
            super().save_overload(signature, result)


@cache
def _digest(folders: tuple[Path, ...]) -> str:
    sources = sorted({path for folder in folders for path in folder.glob("*.py")})
    settings = vars(numba.config)
    processor = settings["CPU_NAME"], settings["CPU_FEATURES"], get_host_cpu_name(), get_host_cpu_features()
    return hashlib.sha256(b"".join(map(Path.read_bytes, sources)) + repr(processor).encode()).hexdigest()[:12]
