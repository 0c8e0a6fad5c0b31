from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import lagrange_mwis as lm
from lagrange_mwis.graphs.weights import Weights


def solve_path(weights):
    return lm.solve(lm.Graph.from_edges([(0, 1), (1, 2)], weights))


@pytest.mark.parametrize(
    ("weights", "units", "unit"),
    [
        ([4, 6], [2, 3], 2),
        ([0.1, 0.25], [2, 5], Fraction(1, 20)),
        ([Fraction(1, 3), Decimal("0.5")], [2, 3], Fraction(1, 6)),
        ([4 * 10**40, 6 * 10**40], [2, 3], 2 * 10**40),
        (np.array([2**63, 2**62], np.uint64), [2, 1], 2**62),
        ([2.0**-70, 2.0**-69], [1, 2], Fraction(1, 2**70)),
    ],
)
def test_exact_scaling(weights, units, unit):
    scaled = Weights.of(weights, "ab").scaled()
    assert (scaled.units.tolist(), scaled.unit, scaled.tolerance) == (units, unit, 0)


@pytest.mark.filterwarnings("ignore:The weights span")
def test_a_float_means_the_same_among_integers_as_among_floats():
    assert solve_path([1e23, 10**22, 1e23]).weight == solve_path([1e23, 1e22, 1e23]).weight == 2e23


def test_a_difference_that_floats_cannot_see():
    assert solve_path([2**59, 2**60 + 1, 2**59]).vertices == {1}
    assert solve_path([2**59, 2**60 - 1, 2**59]).vertices == {0, 2}


def test_a_huge_negative_weight_costs_no_precision():
    result = solve_path([1, 2, -(10**40)])
    assert (result.weight, result.tolerance) == (2, 0)


def test_a_lost_weight_is_warned_of_and_still_chosen():
    with pytest.warns(UserWarning, match="1 of them are lost"):
        result = lm.solve(
            lm.Graph.from_edges([(1, 2)], n=99), [1, *(3**200 % (10**21 + v) for v in range(98))]
        )
    assert (0 in result.vertices, len(result.vertices)) == (True, 98)
    assert 0 < result.tolerance < 1e-15 * result.weight


@pytest.mark.parametrize("weight", [Decimal("1e999999999"), Decimal("nan"), 1j, None])
def test_unusable_weights(weight):
    with pytest.raises(lm.InputError, match="vertex 1"):
        solve_path([1, weight, 1])


def test_a_total_past_the_largest_float_is_refused():
    with pytest.raises(lm.InputError, match="largest float"):
        solve_path([1.7e308, 0.5, 1.7e308])
