"""Kernels as plain Python, judged by their own machine code."""

import io
import math
import sys

import networkx as nx
import numpy as np
import pytest

import lagrange_mwis as lm
from lagrange_mwis.heuristics import greedy, iterated_search
from lagrange_mwis.io import scanning
from lagrange_mwis.kernels.interpreter import interpreted
from lagrange_mwis.kernels.jit import _Kernel
from lagrange_mwis.linear.cuts import odd_cycles
from lagrange_mwis.relaxations import clique_partition
from lagrange_mwis.search.tuned import depth_first
from lagrange_mwis.structure import bit_matrix

DEFERRED = [
    greedy._take_in_order,
    iterated_search.local_search_slice,
    scanning._scan,
    odd_cycles._separate,
    clique_partition._partition,
    depth_first.search_slice,
    bit_matrix._set_rows,
]


def both_ways(call, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(_Kernel, "seconds_to_interpret", -math.inf)
        compiled = call()
    with monkeypatch.context() as patch:
        for name, module in list(sys.modules.items()):
            for key, value in (
                list(vars(module).items()) if name.startswith("lagrange_mwis.") else ()
            ):
                if any(value is kernel for kernel in DEFERRED):
                    patch.setattr(module, key, interpreted(value.py_func))
        return compiled, call()


@pytest.mark.parametrize("seed", range(16))
def test_a_search_takes_the_same_path(seed, monkeypatch):
    random = np.random.default_rng(seed)
    n, heaviest = (20, 45, 63, 64)[seed % 4], (1, 200, 2**33, 2**55)[seed // 4]
    graph = lm.generators.gnp(n, random.uniform(0.1, 0.7), max_weight=heaviest, seed=seed)
    budget = [lm.Constraint(dict(enumerate(random.integers(-2, 9, n))), upper=9)] * (seed % 8 == 4)

    def solved():
        result = lm.solve(graph, method="clique-cover", constraints=budget, seed=seed)
        return (
            result.vertices,
            result.nodes,
            [(event.weight, event.bound) for event in result.trace],
        )

    compiled, plain = both_ways(solved, monkeypatch)
    assert compiled == plain


def test_cuts_and_files_come_out_the_same(monkeypatch):
    text = f"p edge 3 2\nn 1 {10**17}\nn 2 {10**30}\nn 3 007\ne 1 2\ne\t2  3\n"

    def outcome():
        model = lm.formulations.edge(nx.gnp_random_graph(20, 0.2, seed=1))
        return model.relax(cuts="odd-cycle").bounds, lm.read(io.StringIO(text)).weights.tolist()

    compiled, plain = both_ways(outcome, monkeypatch)
    assert compiled == plain
