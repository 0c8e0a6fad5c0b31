"""Campêlo and Corrêa, A Lagrangian Relaxation for the Maximum Stable Set Problem: tables 1 to 3.

stab is our branch-and-cut on the clique formulation, and lagrangian has it as its subsolver. The
paper uses CPLEX for both. parallel has up to four threads, as the machine allows; the paper's
figures are for four. lp is the first relaxation, before any cut.
"""

import os
from statistics import mean

from report import Claim, Figure
from runner import Paper, Runs, main

import lagrange_mwis as lm

SPARSE = ("san200_0.9", "C125", "C250", "gen200", "MANN", "p_hat300-3", "brock400")  # under 30%


def lp(runs: Runs, graph: str, method: str) -> Figure:
    """Solve the relaxation of the clique formulation."""
    models = (lm.formulations.clique(load()) for load in runs.graphs(graph).values())
    return Figure(mean(model.relax().bound for model in models))


def ratio(runs: Runs, graph: str, measure: str, first: str, second: str) -> Figure | None:
    """Divide one method's figure by another's, if both finished."""
    above, below = (runs.figure(graph, method, measure) for method in (first, second))
    finished = below.value and not (above.is_more or below.is_more)
    return Figure(above.value / below.value) if finished else None


PAPER = Paper(
    "campelo_correa",
    {
        "stab": lm.BranchAndCut(),
        "lagrangian": lm.Lagrangian("branch-and-cut"),
        "parallel": lm.Lagrangian("branch-and-cut"),
    },
    time_limit=10,
    samples=1,
    jobs={"parallel": min(os.cpu_count(), 4)},
    derived={
        "lp": lp,
        "work": lambda runs, graph, _: ratio(runs, graph, "nodes", "parallel", "lagrangian"),
        "speedup": lambda runs, graph, _: ratio(runs, graph, "seconds", "lagrangian", "parallel"),
    },
    claims=[
        Claim(
            ("2",),
            "lagrangian",
            "stab",
            where="at densities of 30% or more",
            only=lambda g: not g.startswith(SPARSE),
        ),
        Claim(
            ("2",),
            "stab",
            "lagrangian",
            where="on sparser graphs",
            only=lambda g: g.startswith(SPARSE),
        ),
    ],
)

if __name__ == "__main__":
    main(PAPER, __doc__)
