"""Compiling each helper once.

Numba links a function's callees into it, and optimises and assembles them again, at every level of a chain of calls.
Helpers are only called from kernels, so here their callees are left out until a kernel links them all. That takes
Numba's private methods, so with any release but the one that it was tried with, Numba's own way is used.
"""

from typing import Any

import numba
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

_TRIED_WITH = "0.68."


class _HelperLibrary(JITCodeLibrary):
    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self._helpers: dict[_HelperLibrary, None] = {}  # All that it calls, at any depth.

    def add_linking_library(self, library: Any) -> None:
        if isinstance(library, _HelperLibrary):
            self._helpers |= library._helpers | {library: None}
        else:
            super().add_linking_library(library)

    def _verify_declare_only_symbols(self) -> None:
        """The helpers that it calls are in the same engine."""

    def _get_module_for_linking(self) -> Any:
        module = super()._get_module_for_linking().clone()
        for helper in reversed(self._helpers):  # Callers first, since what nothing calls is not linked.
            module.link_in(JITCodeLibrary._get_module_for_linking(helper), preserve=True)
        return module


class _HelperCompiler(Compiler):
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _HelperLibrary(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)


HELPER_COMPILER = _HelperCompiler if numba.__version__.startswith(_TRIED_WITH) else Compiler
