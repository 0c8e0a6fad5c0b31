"""The manual's commands, sample files and links, and that it names all that is public."""

import inspect
import io
import re
import shutil
from pathlib import Path

import networkx as nx
import pytest

import lagrange_mwis as lm

ROOT = Path(__file__).parents[1]
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")])
TEXT = "\n".join(page.read_text("utf-8") for page in PAGES)
MODULES = [lm.cuts, lm.enumeration, lm.formulations, lm.generators, lm.holes, lm.plot]


def blocks(text):
    return re.findall(r"^```(\w*)\n(.*?)^```", text, re.MULTILINE | re.DOTALL)


def public_objects():
    """One of each class that the API takes or returns."""
    graph = lm.Graph.from_edges(nx.cycle_graph(5).edges)
    result, model = lm.solve(graph), lm.formulations.dantzig_wolfe(graph)
    methods = [
        kind for kind in vars_of(lm) if inspect.isclass(kind) and issubclass(kind, lm.Method)
    ]
    return [
        *(method() for method in methods if method is not lm.Method),
        *(graph, result, result.trace[0], model, model.relax(), lm.Run(graph), lm.limits),
        *(lm.Pricer(graph), lm.presolve(graph), lm.tolerances(graph), lm.Intervals([(0, 1)])),
        *(lm.compare(graph, "auto"), lm.Lagrangian().dual_function(graph), lm.Search),
        *(next(lm.enumeration.rows(graph)), lm.holes.imperfection(graph), lm.Cut({}, 1)),
        *(lm.Constraint([], upper=1), lm.theta(graph), lm.Master([0]), lm.Master([0]).solve()),
        *(lm.LagrangianDual(graph), lm.LagrangianDual(graph).minimise()),
    ]


def vars_of(module):
    return [getattr(module, name) for name in module.__all__]


def test_the_public_names_are_those_in_the_manual():
    code = " ".join(re.findall(r"`([^`\n]+)`", TEXT) + [body for _, body in blocks(TEXT)])
    words = set(re.findall(r"\w+", code)) | {"count", "index"}
    names = {f"{module.__name__}.{name}" for module in [lm, *MODULES] for name in module.__all__}
    for public in public_objects():
        kind = public if inspect.isclass(public) else type(public)
        names |= {f"{kind.__name__}.{name}" for name in dir(public) if not name.startswith("_")}
    missing = sorted(name for name in names if name.rpartition(".")[2] not in words)
    assert not missing, " ".join(missing)

    for path in set(re.findall(r"\blm\.((?:\w+\.)*\w+)", TEXT)):
        first, *rest = path.split(".")
        assert first in dir(lm), path
        assert not rest or hasattr(getattr(lm, first), rest[0]), path


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_each_link_leads_somewhere(page):
    for target in re.findall(r"\]\((?!https?:)([^)]+)\)", page.read_text("utf-8")):
        name, _, anchor = target.partition("#")
        path = page.parent / name if name else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


def test_all_python_in_the_manual_is_a_doctest():
    assert all(body.startswith(">>>") for kind, body in blocks(TEXT) if kind == "python")


def test_the_commands_in_the_manual_run(command):
    shutil.copytree(ROOT / "examples", "examples")
    lines = [line for _, body in blocks(TEXT) for line in body.splitlines()]
    runnable = [
        line for line in lines if line.startswith("lagrange-mwis ") and "ADDRESS" not in line
    ]
    assert len(runnable) >= 10
    for line in runnable:
        assert command(line.removeprefix("lagrange-mwis "))[0] == 0, line


@pytest.mark.filterwarnings("ignore:.*have no weight")
def test_the_sample_files_in_the_manual_are_read():
    page = (ROOT / "docs" / "formats.md").read_text("utf-8")
    samples = [body for kind, body in blocks(page) if kind != "python"]
    weights = [lm.solve(lm.read(io.StringIO(body))).weight for body in samples]
    assert weights == [7.5, 7.5, 4, 7.5, 7.5]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_no_block_escapes_these_tests_by_being_indented(page):
    prose = re.sub(r"^```.*?^```", "", page.read_text("utf-8"), flags=re.MULTILINE | re.DOTALL)
    assert not re.findall(r"\n\n {4}.*", prose)
