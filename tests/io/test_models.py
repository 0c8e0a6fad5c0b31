"""Auctions, QUBO, WCNF and the models of other tools, against their own objectives."""

import io
import random
from itertools import combinations, product

import pytest

import lagrange_mwis as lm
from lagrange_mwis.io.solutions import read_solution
from tests.io.samples import edges_of

N = 6
POINTS = list(product((0, 1), repeat=N))
CATS = "% an auction\n\ngoods 3\nbids 3\ndummy 1\n\n0\t5.5\t0\t3\t#\n1\t4\t1\t3\t#\n2\t2\t1\t2\t#\n"


@pytest.fixture(params=range(4))
def instance(request):
    generator = random.Random(request.param)
    edges = [(0, 1), *(e for e in combinations(range(1, N), 2) if generator.random() < 0.5)]
    return [generator.randint(2, 30) for _ in range(N)], edges


def earned(weights, x):
    return sum(w * chosen for w, chosen in zip(weights, x, strict=True))


def penalised_optimum(weights, penalties):
    return max(
        earned(weights, x) - sum(p * x[u] * x[v] for (u, v), p in penalties.items()) for x in POINTS
    )


def lightest_cover(weights, edges):
    return min(earned(weights, x) for x in POINTS if all(x[u] or x[v] for u, v in edges))


def penalised_files(weights, penalties):
    diagonal = [f"{v} {v} {-w}" for v, w in enumerate(weights)]
    triples = diagonal + [f"{u} {v} {p}" for (u, v), p in penalties.items()]
    halves = [f"{u} {v} {p / 2}" for e, p in penalties.items() for u, v in (e, e[::-1])]
    yield triples
    yield ["# vartype=BINARY", *diagonal, *halves]
    yield ["c qbsolv", f"p qubo 0 {N} {N} {len(penalties)}", *triples]
    yield [f"{N} {len(triples)}", *triples]
    yield [
        " ".join(str(-w if u == v else penalties.get((u, v), 0)) for v in range(N))
        for u, w in enumerate(weights)
    ]
    units = [f"{w} {v + 1} 0" for v, w in enumerate(weights)]
    yield [
        f"p wcnf {N} {N + len(penalties)}",
        *units,
        *(f"{p} -{u + 1} -{v + 1} 0" for (u, v), p in penalties.items()),
    ]
    linear = " ".join(f"- {w} x[{v},a]" for v, w in enumerate(weights))
    products = " ".join(f"+ {2 * p} x[{u},a] * x[{v},a]" for (u, v), p in penalties.items())
    names = " ".join(f"x[{v},a]" for v in range(N))
    yield ["Minimize", f" {linear} + [ {products} ] / 2", "Subject To", "Binaries", names, "End"]
    yield [
        *(
            "NAME q",
            "ROWS",
            " N obj",
            "COLUMNS",
            *(f" x{v} obj 0" for v in range(N)),
            "RHS",
            "BOUNDS",
        ),
        *(f" BV B x{v}" for v in range(N)),
        *("QUADOBJ", *(f" x{v} x{v} {-2 * w}" for v, w in enumerate(weights))),
        *(*(f" x{u} x{v} {p}" for (u, v), p in penalties.items()), "ENDATA"),
    ]


def test_penalties_are_read_only_if_they_suffice(read, instance):
    weights, edges = instance
    penalties = {(u, v): min(weights[u], weights[v]) for u, v in edges}
    for lines in penalised_files(weights, penalties):
        assert lm.solve(read("\n".join(lines))).weight == penalised_optimum(weights, penalties)
    for lines in penalised_files(weights, penalties | {(0, 1): 1}):
        with pytest.raises(lm.InputError, match=r"the penalty 1 on .* an optimum may hold both"):
            read("\n".join(lines))


def test_models_of_a_vertex_cover(read, instance):
    weights, edges = instance
    clauses = [f"h {u + 1} {v + 1} 0" for u, v in edges] + [
        f"{w} -{v + 1} 0" for v, w in enumerate(weights)
    ]
    costs, names = (
        " + ".join(f"{w} x{v}" for v, w in enumerate(weights)),
        [f"x{v}" for v in range(N)],
    )
    model = ["min", costs, "st", *(f"x{u} + x{v} >= 1" for u, v in edges), "binary", *names, "end"]
    for lines in (clauses, model):
        graph = read("\n".join(lines))
        assert lm.solve(graph, problem="vertex-cover").weight == lightest_cover(weights, edges)
        with pytest.warns(UserWarning, match="model for problem='vertex-cover'"):
            lm.solve(graph)


@pytest.mark.parametrize("name", ["m.lp", "m.mps"])
@pytest.mark.filterwarnings("ignore")
def test_what_pulp_and_pyomo_write(tmp_path, instance, name):
    pulp, pyomo = pytest.importorskip("pulp"), pytest.importorskip("pyomo.environ")
    (weights, edges), path = instance, str(tmp_path / name)
    optimum = penalised_optimum(weights, dict.fromkeys(edges, 99))
    problem = pulp.LpProblem("m", pulp.LpMaximize)
    x = [pulp.LpVariable(f"x{v}", cat="Binary") for v in range(N)]
    problem += earned(weights, x)
    for u, v in edges:
        problem += x[u] + x[v] <= 1
    (problem.writeLP if name == "m.lp" else problem.writeMPS)(path)
    assert lm.solve(lm.read(path)).weight == optimum
    model = pyomo.ConcreteModel()
    model.x = x = pyomo.Var(range(N), within=pyomo.Binary)
    gain = earned(weights, x.values()) - sum(99 * x[u] * x[v] for u, v in edges)
    model.gain = pyomo.Objective(expr=gain, sense=pyomo.maximize)
    model.write(path, io_options={"symbolic_solver_labels": True})
    assert lm.solve(lm.read(path)).weight == optimum


@pytest.mark.parametrize("top", ["OBJNAME\n gain\nOBJSENSE\n MAX", "*SENSE:Maximize\nOBJNAME gain"])
def test_the_objective_that_an_mps_file_names(read, top):
    rows = "ROWS\n N other\n N gain\n L c\n"
    rows += "COLUMNS\n a other 9 gain 1\n a c 1\n b other 2 gain 5\n b c 1"
    graph = read(f"NAME m\n{top}\n{rows}\nRHS\n r c 1\nBOUNDS\n BV B a\n BV B b\nENDATA\n")
    assert (graph.weights.tolist(), graph.m) == ([1, 5], 1)


def test_a_set_to_a_line(read):
    auction = read(CATS)
    assert (edges_of(auction), auction.weights.tolist()) == ([(0, 1), (1, 2)], [5.5, 4, 2])
    assert edges_of(read("5.5 fig pear\n4 pear plum nut\n2.5 nut\n")) == [(1, 2), (2, 3)]
    cliques = read("a b c\nc d\ne\n", format="cliques")
    assert (cliques.n, edges_of(cliques)) == (5, [("a", "b"), ("a", "c"), ("b", "c"), ("c", "d")])
    assert len(lm.formulations.clique(cliques).matrix.toarray()) == 2


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (CATS.replace("bids 3", "bids 4"), "4 bids are declared but 3"),
        (CATS[:-3], "line 9: expected a number, a price"),
        ("9 3\n2.5 1 2\n3.5 2\n", "a price and its goods, though not as counted"),
        ("a b c\nc d\nb d e f\n", "--format cliques"),
        ("# vartype=SPIN\n0 0 -1\n0 1 2\n", "not 0 or 1"),
        ("0 0 -1\n1 1 -1\n0 1 -2\n", "rewards choosing both 0 and 1"),
        ("0 0 1\n1 1 1\n0 1 -2\n", "QUBO to maximise"),
        ("h -1 -2 -3 0\n1 1 0\n", "line 1: .* 3 literals"),
        ("h -1 2 0\n1 1 0\n", "line 1: .* negative, or all positive"),
        ("h -1 -2 0\nh 1 0\n", "line 2: .* fixes variable 1"),
        ("p wcnf 2 3 9\n9 -1 -2 0\n1 1 0\n", "3 clauses are declared"),
        ("min\na + b + c\nst\nr: a + b + c >= 1\nbin\na b c\nend\n", "row 'r' does not ask"),
        ("max\na + b\nst\nr: [ a * b ] <= 0\nbin\na b\nend\n", "rows is quadratic"),
        ("max\na + 5 k\nst\nk = 1\nbin\na\nend\n", "a constant"),
        ("max\na + b\nst\nr: a + b <= 1\nf: a = 1\nbin\na b\nend\n", "row 'f'"),
    ],
)
def test_another_problem_is_refused_with_the_reason(read, content, cause):
    with pytest.raises(lm.InputError, match=cause):
        read(content)


@pytest.mark.parametrize(
    "content",
    [
        "# Objective value = 2\nx#1 1\nx#2 -0\nx#3 0.9999999\n",
        "solution status: optimal solution found\nobjective value: 2\nx_1 1 (obj:1)\n"
        "x_3 1 (obj:1)\n",
        "Optimal - objective value 2\n 0 x1 1 1\n 2 x3 1 1\n",
        "Model status\nOptimal\n\n# Primal solution values\nFeasible\nObjective 2\n# Columns 3\n"
        "x[1] 1\nx[2] 0\nx[3] 1\n# Rows 1\nr0 1\n",
        "name,value\n1,1\n2,0\n3,1\n",
        "=obj= 2\n1 1\n3 1\n",
        "3 1\n",
    ],
)
def test_a_solution_with_names_and_values(read, content):
    graph = read("p edge 3 2\ne 1 2\ne 2 3\n")
    assert sorted(read_solution(io.StringIO(content), graph).vertices) == [1, 3]
    for wrong, cause in [("x1 0.5\n", "neither 0 nor 1"), ("x0 0\nx1 1\n", "not a vertex")]:
        with pytest.raises(lm.InputError, match=cause):
            read_solution(io.StringIO(wrong), graph)
