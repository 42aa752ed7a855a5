"""A short way through numba for a function that only other compiled functions call.

numba copies such a helper into each caller, and optimises and translates it again there. So its own optimised
module and machine code would never be used, and making them is a third of a kernel's compilation.
"""

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.compiler_machinery import PassManager


class _ForCopying(JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        """The caller's own optimisation covers the helper."""

    def _finalize_final_module(self) -> None:
        self._finalized = True
        self._get_module_for_linking()
        # What was just set aside for callers keeps the bodies. Here they become declarations.
        for function in self._final_module.functions:
            if not function.is_declaration:
                function.linkage = "available_externally"
        super()._finalize_final_module()


class HelperCompiler(Compiler):
    def define_pipelines(self) -> list[PassManager]:
        self.state.library = _ForCopying(self.state.targetctx.codegen(), self.state.func_id.func_qualname)
        self.state.library.enable_object_caching()
        return super().define_pipelines()
