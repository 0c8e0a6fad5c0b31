"""The build hook that compiles every kernel into a wheel. docs/installing.md has its switch."""

import os
import subprocess
import sys
from importlib.metadata import version as installed_version
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

SWITCH, CHOICES = "LAGRANGE_MWIS_KERNELS", ("best", "portable", "none")

_LIST_LEVELS = "from lagrange_mwis.kernels.processors import host_levels; print(*host_levels())"


def chosen_kernels() -> str:
    """Read the switch."""
    if (choice := os.environ.get(SWITCH) or CHOICES[0]) not in CHOICES:
        raise SystemExit(f"{SWITCH} must be one of {', '.join(CHOICES)}, not {choice!r}.")
    return choice


class KernelsHook(BuildHookInterface):
    """It fills an empty cache from the source tree, and puts those files into the wheel."""

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        """Compile, and tie the wheel to this platform, this Python and this Numba."""
        self._cache = TemporaryDirectory()
        if version == "editable" or (choice := chosen_kernels()) == "none":
            return
        levels = self._python("-c", _LIST_LEVELS).split()
        for level in levels if choice == "portable" else levels[:1]:
            self._python(
                "-m", "lagrange_mwis", "compile", NUMBA_CPU_NAME=level, NUMBA_CPU_FEATURES=""
            )
        for path in sorted(Path(self._cache.name).rglob("*.nbc")):
            build_data["force_include"][str(path)] = f"lagrange_mwis/compiled/{path.name}"
        pins = [f"{name}=={installed_version(name)}" for name in ("numba", "llvmlite")]
        build_data.update(infer_tag=True, pure_python=False, dependencies=pins)

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        """Remove the cache."""
        self._cache.cleanup()

    def _python(self, *arguments: str, **variables: str) -> str:
        # The user's settings of Numba, such as its bounds checks, must not reach the wheel.
        kept = {name: value for name, value in os.environ.items() if not name.startswith("NUMBA_")}
        variables |= {"NUMBA_CACHE_DIR": self._cache.name, "PYTHONDONTWRITEBYTECODE": "1"}
        done = subprocess.run(
            [sys.executable, *arguments],
            cwd=self.root,
            env=kept | variables,
            stdout=subprocess.PIPE,
            text=True,
        )
        if done.returncode:
            raise SystemExit(f"The kernels did not compile. {SWITCH}=none builds without them.")
        return done.stdout
