"""A model's objective in exact numbers, and its bounds as the caller sees them."""

import math
import sys
from fractions import Fraction

import numpy as np

from lagrange_mwis.graphs.problems import Problem
from lagrange_mwis.kernels.arrays import AnyArray
from lagrange_mwis.linear.layout import Layout

_SHORT, _NOISE = 10, 1e-13  # A value this near to one of so many digits is shown as that one.


class Objective:
    """The weights of the vertices and of the extra variables, in the caller's units."""

    def __init__(self, problem: Problem, layout: Layout) -> None:
        self.problem, self.layout, self._weights = problem, layout, problem.source.exact_weights
        self._weighted = weighted = [y for y in layout.extras if y.weight]
        numerators, denominator = self._weights.numerators, self._weights.denominator
        divisor = Fraction(int(np.gcd.reduce(np.abs(numerators))), denominator)
        tops, bottoms = zip(
            *(w.as_integer_ratio() for w in (divisor, *(y.weight for y in weighted))), strict=True
        )
        # Every solution's weight is a multiple of the step, if that is not 0.
        is_whole = {y.column for y in weighted}.isdisjoint(layout.continuous)
        self.step = Fraction(math.gcd(*tops) or 1, math.lcm(*bottoms)) * is_whole
        self._is_integer = is_whole and denominator == self.step.denominator == 1
        is_open = any(math.isinf(y.upper - y.lower) for y in layout.extras)
        self.needs_exact_duals = is_open or not is_whole  # No step then absorbs a margin.

        ends = [(y.weight, y.upper if y.weight > 0 else y.lower) for y in weighted]
        self.most: Fraction | float = math.inf  # what the variables' bounds alone allow
        if all(math.isfinite(end) for _, end in ends):
            vertices = Fraction(int(numerators.clip(min=0).sum()), denominator)
            self.most = vertices + sum(weight * Fraction(end) for weight, end in ends)

    def exact_costs(self) -> AnyArray:
        """Weigh each variable in fractions."""
        numerators = self._weights.numerators[self.layout.vertex].tolist()
        costs = [Fraction(numerator, self._weights.denominator) for numerator in numerators]
        return np.array(costs + [y.weight for y in self.layout.extras], object)

    def value(self, point: AnyArray) -> Fraction:
        """Weigh a solution."""
        chosen = self._weights[self.layout.by_vertex(point) > 0.5].total()
        return chosen + sum(y.weight * Fraction(point[y.column]) for y in self._weighted)

    def number(self, value: Fraction | float) -> int | float:
        """Present a weight or a bound as an int if every solution's is one, and else as a float."""
        return math.floor(value) if self._is_integer and value < math.inf else float(value)

    def rounded_down(self, bound: Fraction | float) -> Fraction | float:
        """Lower a valid bound to the nearest weight that a solution can have."""
        bound = min(bound, self.most)
        return Fraction(bound) // self.step * self.step if self.step and bound < math.inf else bound

    def at_least(self, value: float, proved: Fraction | float) -> float:
        """Show a relaxation's value without its noise, but never below what is proved of it."""
        if math.isclose(short := float(f"{value:.{_SHORT}g}"), value, rel_tol=_NOISE):
            value = short
        return max(min(value, _above(self.most)), _above(self.rounded_down(proved))) + 0.0

    def settled(self, value: float, proved: Fraction | float) -> float:
        """Do the same for a solver's value, which may also be far short of the relaxation's."""
        is_near = math.isclose(value, _above(proved))
        return self.at_least(value if is_near else _above(proved), proved)


def _above(value: Fraction | float) -> float:
    """Return the least float that is not below the value."""
    near = float(min(max(value, -sys.float_info.max), sys.float_info.max))
    return near if near >= value else math.nextafter(near, math.inf)
