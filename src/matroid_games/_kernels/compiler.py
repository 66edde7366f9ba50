"""Compile a kernel with Numba. Importing this module imports Numba, which is slow."""

import operator
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core import event
from numba.core.caching import CompileResultCacheImpl, FunctionCache
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.extending import lower_builtin, register_jitable, type_callable

from matroid_games._base import progress


def compiled(function: Callable[..., Any], source_digest: str) -> Any:
    dispatcher = numba.njit(nogil=True)(function)
    with suppress(RuntimeError, OSError):  # There is no folder that the cache could be written to.
        dispatcher._cache = _ForgivingCache(function, source_digest)
    return dispatcher


def register_step(function: Callable[..., Any], options: dict[str, Any]) -> None:
    register_jitable(no_cpython_wrapper=True, no_cfunc_wrapper=True, pipeline_class=_StepCompiler, **options)(function)


class _StepLibrary(JITCodeLibrary):  # type: ignore[misc]
    """A step only runs inside kernels, which are optimised whole. So it needs no machine code of its own."""

    def _optimize_final_module(self) -> None:
        self._shared_module = self._final_module.clone()
        for linked, own in zip(self._shared_module.functions, self._final_module.functions, strict=True):
            if not own.is_declaration:
                linked.linkage = "linkonce_odr" if own.linkage.name == "external" else own.linkage
                own.linkage = "available_externally"


class _StepCompiler(Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Callable[..., Any]) -> Any:
        self.state.library = _StepLibrary(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)


@cache
def register_row_of(function: Callable[..., Any]) -> None:
    """As plain indexing. An overload could not return a view from code that counts no references."""

    def typer(_context: Any) -> Any:
        return lambda table, row: table.copy(ndim=table.ndim - 1)

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return context.get_function(operator.getitem, signature)(builder, arguments)

    type_callable(function)(typer)
    lower_builtin(function, numba.types.Array, numba.types.Integer)(lower)


class _ForgivingCache(FunctionCache):  # type: ignore[misc]
    """A cache that is damaged, stale or full costs a compilation. Unpickling rubbish can raise anything."""

    def __init__(self, function: Callable[..., Any], source_digest: str) -> None:
        class Keyed(CompileResultCacheImpl):  # type: ignore[misc]
            def get_filename_base(self, name: str, flags: str) -> str:
                return f"{super().get_filename_base(name, flags)}-{source_digest}"

        self._impl_class, self._source_digest = Keyed, source_digest
        super().__init__(function)

    def load_overload(self, signature: object, context: object) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: object, data: object) -> None:
        with suppress(Exception):
            super().save_overload(signature, data)
            for path in Path(self.cache_path).glob("*.nb[ic]"):
                if self._source_digest not in path.name:
                    path.unlink()


class _Announcer(event.Listener):  # type: ignore[misc]
    """Numba raises this event only when its cache misses."""

    def on_start(self, _: object) -> None:
        progress.notice("compiling the solver for this machine; later runs will not wait for this")

    def on_end(self, _: object) -> None:
        pass


event.register("numba:compile", _Announcer())
