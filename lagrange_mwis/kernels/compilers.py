"""How Numba is made to compile kernels: sooner, and to leaner code than it would by default.

Numba optimises each function, and then again within each of its callers. It also unrolls and
vectorises every loop, which slows the many loops here that run only two or three times. These
pipelines optimise once, and vectorise only on request. They rely on names inside Numba. Should
a release drop one, they fall back on its own passes, and kernels only compile and run more slowly.
"""

from typing import Any

from llvmlite import binding as llvm
from numba import types
from numba.core import compiler, ir
from numba.core.compiler_machinery import FunctionPass, register_pass
from numba.core.typed_passes import NopythonRewrites


@register_pass(mutates_CFG=False, analysis_only=False)
class _NoWraparound(FunctionPass):
    """Takes array indices as unsigned, which spares each access a test for a negative one.

    A constant index such as -1 still counts from the end.
    """

    _name = "no_wraparound"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        for node, signature in list(state.calltypes.items()):
            if isinstance(node, ir.SetItem) or getattr(node, "op", None) == "getitem":
                array, index, *value = signature.args
                if isinstance(array, types.Array) and isinstance(index, types.Integer):
                    del state.calltypes[node]
                    state.calltypes[node] = signature.replace(args=(array, types.uint64, *value))
        return True


class _Pipeline(compiler.Compiler):
    def define_pipelines(self) -> Any:
        library = self.state.targetctx.codegen().create_library(self.state.func_id.func_qualname)
        library.enable_object_caching()
        if full_optimisation := getattr(library, "_optimize_final_module", None):

            def optimise_if_possible() -> None:
                try:
                    self.optimise(library, full_optimisation)
                except AttributeError:
                    full_optimisation()

            library._optimize_final_module = optimise_if_possible
        self.state.library = library

        passes = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        passes.add_pass_after(_NoWraparound, NopythonRewrites)
        passes.finalize()
        return [passes]

    def optimise(self, library: Any, full_optimisation: Any) -> None:
        raise NotImplementedError


class KernelPipeline(_Pipeline):
    """Inlines and simplifies the kernel with all that it calls, and makes machine code."""

    def optimise(self, library: Any, full_optimisation: Any) -> None:
        """Run the passes that leave loops as they are, but for unrolling those of known length."""
        for function in library._final_module.functions:
            if function.name.startswith("_ZN5numba") and not function.is_declaration:
                function.add_function_attribute("alwaysinline")  # min, max and the like
        passes = llvm.create_new_module_pass_manager()
        passes.add_always_inliner_pass()
        passes.add_global_dead_code_eliminate_pass()
        passes.run(library._final_module, library.codegen._pass_builder())
        for _ in range(2):
            library._optimize_functions(library._final_module)


class InternalPipeline(_Pipeline):
    """Leaves optimisation and machine code to the kernel that links the function in."""

    def optimise(self, library: Any, full_optimisation: Any) -> None:
        """Keep the function for its callers, and make no code of it here."""
        library._finalized = True
        library._get_module_for_linking()  # This stores the copy that callers link.
        for function in library._final_module.functions:
            if not function.is_declaration:
                function.linkage = "available_externally"


class VectorPipeline(InternalPipeline):
    """Runs all of LLVM's loop optimisations on the function first."""

    def optimise(self, library: Any, full_optimisation: Any) -> None:
        """Vectorise, and keep the function for its callers."""
        full_optimisation()
        super().optimise(library, full_optimisation)
