"""Side constraints whose coefficients differ by many orders of magnitude."""

from fractions import Fraction
from functools import partial

import networkx as nx
import numpy as np
import pytest

import lagrange_mwis as lm
from lagrange_mwis import formulations

solvers = pytest.mark.parametrize("solver", ["highs", "scip"])
builders = pytest.mark.parametrize(
    "build",
    [formulations.edge, partial(formulations.dantzig_wolfe, parts=2)],
    ids=["edge", "master"],
)


def native_optima(model):
    highs, scip = model.to_highs(), model.to_scip()
    highs.run()
    scip.optimize()
    return pytest.approx([highs.getObjectiveValue(), scip.getObjVal()])


@pytest.mark.parametrize("big", [1e7, 2e9, 1e12])
@pytest.mark.parametrize("unit", [1, 2.0**-40, 2.0**40])
def test_small_coefficients_count_beside_a_large_one(big, unit):
    model = formulations.edge(nx.empty_graph(3), [1, 10, 10])
    row = model.add_constraint({0: big * unit, 1: unit, 2: unit}, upper=unit)
    assert native_optima(model) == [10, 10]
    assert model.to_highs().getNumNz() == 3
    forgiven = 1e-12 * big if unit < 1 else 0  # That unit has too many digits to count as exact.
    for solver in ("highs", "scip"):
        relaxation = model.relax(solver=solver)
        assert relaxation.bound == pytest.approx(10 + 10 * forgiven)
        assert relaxation.bound >= model.solve(solver).weight
        assert forgiven == 1 or relaxation.duals[row] * unit == pytest.approx(10)


def test_large_coefficients_keep_their_last_digit():
    model = formulations.edge(nx.empty_graph(2), [2, 1])
    model.add_constraint({0: 10**7 + 1, 1: 10**7}, upper=10**7)
    assert model.matrix.toarray().tolist() == [[10**7 + 1, 10**7]]


def test_a_row_that_no_scale_can_save_gets_a_warning():
    model = formulations.edge(nx.empty_graph(3), [1, 10, 10])
    model.add_constraint({0: 1e30, 1: 1, 2: 1}, upper=1)
    with pytest.warns(UserWarning, match="c_side_0 differ so much"):
        model.to_highs()
    assert model.relax().bound >= model.solve().weight == 10


@solvers
@builders
@pytest.mark.parametrize("big", [10**7, 2 * 10**9, 10**12, 10**15, 10**30])
def test_a_feasible_model_has_a_relaxation_that_bounds_it(solver, build, big):
    random = np.random.default_rng(0)
    for seed in range(12):
        graph = lm.generators.gnp(8, 0.2, max_weight=20, seed=seed)
        sets = list(nx.enumerate_all_cliques(graph.complement().to_networkx()))
        model, unit = build(graph), Fraction(1, big if seed % 3 else 1)
        for _ in range(2):
            terms = dict(enumerate(unit * a for a in random.choice([1, 2, 3, -1], 8).tolist()))
            terms |= {v: terms[v] * big for v in random.integers(8, size=2).tolist()}
            side = sum(terms[v] for v in sets[random.integers(len(sets))])
            lower, upper = [(side, np.inf), (-np.inf, side), (side, side)][random.integers(3)]
            model.add_constraint(terms, lower, upper)
            sets = [s for s in sets if lower <= sum(terms[v] for v in s) <= upper]
        assert model.relax(solver=solver).bound >= max(graph.weights[s].sum() for s in sets) - 1e-5


@solvers
@builders
def test_many_small_terms_can_meet_a_demand(solver, build):
    model = build(nx.empty_graph(3001))
    model.add_constraint(dict.fromkeys(range(3000), 1) | {3000: 2e9}, lower=3000)
    model.add_constraint([3000], upper=0)
    assert model.relax(solver=solver).bound == pytest.approx(3000)


@solvers
@builders
def test_small_terms_can_make_a_model_infeasible(solver, build):
    model = build(nx.empty_graph(3))
    model.add_constraint({0: 2e5, 1: 1, 2: 1}, upper=1)
    model.add_constraint([1, 2], lower=2)
    with pytest.raises(lm.InputError, match="infeasible"):
        model.relax(solver=solver)
