"""Written models, as CBC and GLPK read them, and as we read them back."""

import re
import shutil
import subprocess

import networkx as nx
import pytest

import lagrange_mwis as lm
from lagrange_mwis import formulations
from tests.judges import by_networkx

GRAPH = lm.generators.gnp(14, 0.3, max_weight=20)


def by_cbc(path, answer):
    command = ["cbc", path, "solve", "solution", answer]
    return command, r"Optimal - objective value (\S+)"


def by_glpk(path, answer):
    command = ["glpsol", "--lp" if path.suffix == ".lp" else "--freemps", path, "-o", answer]
    return command, r"INTEGER OPTIMAL\s+Objective: +obj = (\S+)"


@pytest.fixture(
    params=[(a, b) for a in (by_cbc, by_glpk) for b in ("lp", "mps")],
    ids=lambda p: f"{p[1]} {p[0].__name__}",
)
def optimum_of(request, tmp_path):
    solver, suffix = request.param
    path, answer = tmp_path / f"model.{suffix}", tmp_path / "answer.txt"
    command, pattern = solver(path, answer)
    if not shutil.which(command[0]):
        pytest.skip(f"{command[0]} is not installed")

    def solve(model):
        model.write(path)
        answer.unlink(missing_ok=True)
        log = subprocess.check_output(command, text=True, timeout=60)
        assert not re.search("(?i)warning|###|bad image", log)
        note = re.match(r". Multiply the objective by (\S+)\.\n", path.read_text())
        value = float(re.search(pattern, answer.read_text())[1]) * (float(note[1]) if note else 1)
        return pytest.approx(value)

    return solve


def test_the_petersen_graph(optimum_of):
    assert optimum_of(formulations.edge(nx.petersen_graph())) == 4


@pytest.mark.parametrize("build", [formulations.clique, formulations.representatives])
@pytest.mark.parametrize("size", [1, 1 / 3, 1e20, 1e-9])
def test_formulations_and_sizes_of_weights(optimum_of, build, size):
    assert optimum_of(build(GRAPH, GRAPH.weights * size)) == by_networkx(GRAPH) * size


def test_a_master(optimum_of):
    assert optimum_of(formulations.dantzig_wolfe(nx.path_graph(5), parts=2)) == 3


@pytest.mark.parametrize(("weights", "optimum"), [([2, 0, -1, 3], 5), ([0] * 4, 0), ([-1] * 4, 0)])
def test_a_model_without_rows(optimum_of, weights, optimum):
    assert optimum_of(formulations.edge(nx.empty_graph(4), weights)) == optimum


def test_long_names_and_rows(optimum_of):
    graph = nx.complete_graph([f"{v:040}" for v in range(200)])
    assert optimum_of(formulations.clique(graph, range(200))) == 199


def test_every_kind_of_row_and_variable(optimum_of):
    model = formulations.blank(nx.empty_graph(7), [1, -2, 4, 8, -16, 32, 64])
    (share, _), (switch, _) = model.add_variables(2, integer=False), model.add_variables(2)
    model.add_constraint([0, 1], lower=2)
    model.add_constraint([2, 3], lower=1, upper=1)
    model.add_constraint({4: -1, 0: -1}, lower=-3, upper=-2)
    model.add_constraint({}, upper=1)
    model.add_rows([{5: 1, share: -2}, {6: 1, switch: -2}], lower=0, upper=0)
    model.add_rows([[0, 1]], upper=float("inf"))
    assert optimum_of(model) == 1 - 2 + 8 - 16 + 32


@pytest.mark.parametrize("big", [1e7, 2e9, 1e13])
def test_small_coefficients_beside_a_large_one(optimum_of, big):
    model = formulations.edge(nx.empty_graph(3), [1, 10, 10])
    model.add_constraint({0: big, 1: 1, 2: 1}, upper=1)
    assert optimum_of(model) == 10


@pytest.mark.parametrize("name", ["m.lp", "m.mps"])
@pytest.mark.parametrize("weights", [[0, 0, 0], [-1, -2, -3], [1e-30, 3e-30, -1e-30]])
@pytest.mark.parametrize("edges", [[], [(0, 2)]])
def test_degenerate_models_come_back(tmp_path, name, weights, edges):
    graph = lm.Graph.from_edges(edges, weights)
    formulations.edge(graph).write(tmp_path / name)
    assert nx.utils.graphs_equal(lm.read(tmp_path / name).to_networkx(), graph.to_networkx())


@pytest.mark.parametrize(("name", "comment"), [("m.lp", "\\"), ("m.mps", "*")])
def test_files_in_the_dialect_of_highs_come_back(tmp_path, name, comment):
    """Earlier releases wrote these."""
    graph, path = GRAPH.with_weights((GRAPH.weights - 5) << 40), tmp_path / name
    model = formulations.edge(graph)
    model.to_highs().writeModel(str(path))
    note = f"{comment} Multiply the objective by {model.objective_scale!r}.\n"
    path.write_text(note + path.read_text())
    assert nx.utils.graphs_equal(lm.read(path).to_networkx(), graph.to_networkx())
