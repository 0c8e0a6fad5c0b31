"""What completion, `help` and `--help` tell a user."""

import dataclasses
import inspect
import re

import pytest
import typer

import lagrange_mwis as lm
from lagrange_mwis.cli.main import app
from tests.test_docs import MODULES, vars_of

CLASSES = [kind for module in [lm, *MODULES] for kind in vars_of(module) if inspect.isclass(kind)]


@pytest.mark.parametrize("module", [lm, *MODULES], ids=lambda module: module.__name__)
def test_completion_offers_only_public_names(module):
    assert set(dir(module)) - {"plot", "__version__"} == set(module.__all__)


@pytest.mark.parametrize("kind", [*CLASSES, type(lm.limits)], ids=lambda kind: kind.__name__)
def test_each_class_explains_its_fields(kind):
    fields = getattr(kind, "_fields", ())
    if dataclasses.is_dataclass(kind):
        fields = [field.name for field in dataclasses.fields(kind) if field.name[0] != "_"]
    entries = re.findall(r"^(\w[\w, ]*)\n {4}\S", inspect.getdoc(kind), re.MULTILINE)
    assert set(fields) <= set(", ".join(entries).split(", "))


def test_each_flag_is_explained_in_a_sentence():
    commands = [typer.main.get_command(app)]
    for command in commands:
        commands += getattr(command, "commands", {}).values()
        for flag in command.params:
            assert re.fullmatch(r"[A-Z]\S*( \S+){2,}\.", flag.help or ""), (command.name, flag.name)
