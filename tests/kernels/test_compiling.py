"""The first run, and the tasks that fill the cache."""

import os
import pkgutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import lagrange_mwis as lm
from lagrange_mwis.kernels.compiling import is_compiler
from lagrange_mwis.kernels.jit import _Kernel
from lagrange_mwis.warm_up import all_tasks

ROOT = Path(__file__).parents[2]


def test_the_readme_s_examples_compile_nothing(tmp_path):
    caches = "NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "HOME"
    environment = os.environ | dict.fromkeys(caches, str(tmp_path))
    for line in ("lagrange_mwis solve examples/random.clq", "doctest README.md"):
        command = [sys.executable, "-m", *line.split()]
        done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)
        assert (done.returncode, done.stderr) == (0, "")
    assert not list(tmp_path.rglob("*.nbc"))


def test_the_tasks_call_every_kernel():
    script = "from tests.kernels.test_compiling import uncalled; print(uncalled())"
    done = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True)
    assert done.stdout == "[]\n", done.stderr


def uncalled():
    is_compiler.set(True)
    for task in all_tasks():
        task()
    modules = (
        import_module(module.name)
        for module in pkgutil.walk_packages(lm.__path__, "lagrange_mwis.")
    )
    named = (value for module in modules for value in vars(module).values())
    kernels = [value for value in named if isinstance(value, _Kernel)]
    return sorted(kernel.py_func.__qualname__ for kernel in kernels if not kernel.signatures)
