"""Hatchling as a build back end, but a wheel's build also gets the libraries that compile kernels.

Hatchling's own option for that would install them for an editable build too, which needs none.
"""

import tomllib
from pathlib import Path
from typing import Any

from hatchling import build
from hatchling.build import *  # noqa: F403
from kernels_hook import chosen_kernels


def get_requires_for_build_wheel(config_settings: dict[str, Any] | None = None) -> list[str]:
    """List what must be installed to build a wheel."""
    project = tomllib.loads(Path("pyproject.toml").read_text(encoding="utf-8"))["project"]
    libraries = [] if chosen_kernels() == "none" else project["dependencies"]
    return [*build.get_requires_for_build_wheel(config_settings), *libraries]
