"""The levels of instruction set that code can be made for, and which of them a processor runs.

Those of x86-64 are the levels of its System V ABI. Any other family has one, LLVM's "generic".
"""

import platform

from numba.core.codegen import get_host_cpu_features

_IS_X86 = platform.machine().lower() in ("x86_64", "amd64")
_V3 = {"avx", "avx2", "bmi", "bmi2", "f16c", "fma", "lzcnt", "movbe", "xsave"}
_V4 = _V3 | {"avx512f", "avx512bw", "avx512cd", "avx512dq", "avx512vl"}
_HIGHER = {"x86-64-v4": _V4, "x86-64-v3": _V3} if _IS_X86 else {}

# The x86 level with a population count, which NumPy's own wheels need too.
GENERIC_PROCESSOR = "x86-64-v2" if _IS_X86 else "generic"


def levels(features: str) -> list[str]:
    """List the levels that run with LLVM's features, such as "+avx,-avx2", from the highest."""
    present = {feature[1:] for feature in features.split(",") if feature.startswith("+")}
    return [*(level for level, needed in _HIGHER.items() if needed <= present), GENERIC_PROCESSOR]


def host_levels() -> list[str]:
    """List the levels that this machine runs, from the highest."""
    return levels(get_host_cpu_features())
