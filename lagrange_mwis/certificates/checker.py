"""Check a certificate in VIPR 1.0 against a graph, in exact arithmetic.

This file needs only Python's standard library, and can be copied and run by itself:

    python checker.py GRAPH.dimacs PROOF.vipr --problem clique

A certificate states an integer program, a solution, and a range for the optimum. Then it derives
inequalities, each from earlier ones, until the last gives the other end of the range. The checker
builds the program from the graph itself, and takes nothing in the certificate on trust.
"""

import argparse
import gzip
import math
import sys
import zlib
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import chain, combinations, islice
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

Number = int | Fraction
Words = Iterator[bytes]
Constraint = tuple[int, Number, tuple[tuple[int, Number], ...]]  # sense, right side, left side

AT_MOST, AT_LEAST = 1, -1
SENSES = {b"L": AT_MOST, b"G": AT_LEAST}


class InvalidCertificateError(Exception):
    """The certificate does not prove what it claims of this graph."""


class Instance(NamedTuple):
    """What the certificate must be about. A vertex is its place in `labels`."""

    problem: str  # "independent-set", "clique" or "vertex-cover"
    labels: Sequence[object]
    weights: Sequence[Number]
    edges: Iterable[Sequence[int]]
    include: Collection[int] = ()  # the vertices that a solution must hold
    exclude: Collection[int] = ()


class Row(NamedTuple):
    """An inequality, which holds for each integer solution that meets the assumptions."""

    sense: int
    right: Number
    left: dict[int, Number]  # the coefficients that are not 0, by variable
    assumptions: frozenset[int] = frozenset()  # the numbers of rows

    def implies(self, other: "Row") -> bool:
        """Say whether this is absurd, or is the other inequality with a side at least as tight."""
        if not self.left and self.sense * self.right < 0:
            return True
        is_alike = self.sense == other.sense and self.left == other.left
        return is_alike and self.sense * self.right <= self.sense * other.right


def check(path: Path, instance: Instance) -> tuple[Number, Number]:
    """Return the lower and the upper bound on the optimum that the certificate proves."""
    with path.open("rb") as raw:
        lines = gzip.GzipFile(fileobj=raw) if raw.peek(2)[:2] == b"\x1f\x8b" else raw
        words = chain.from_iterable(line.split() for line in lines if not line.startswith(b"%"))
        try:
            sense, objective, rows = _check_program(words, instance)
            lower, upper = _check_solution(words, sense, objective, rows, len(instance.labels))
            last = _check_derivations(words, objective, rows)
        except (StopIteration, EOFError):
            raise InvalidCertificateError("the file ends too early") from None
        except (ValueError, zlib.error, gzip.BadGzipFile) as error:
            raise InvalidCertificateError(f"the file is damaged ({error})") from None
    claim = Row(sense, upper if sense == AT_MOST else lower, objective)
    _require(not last.assumptions, "the last step rests on an assumption")
    _require(last.implies(claim), "the last step does not give the claimed bound")
    return lower, upper


def variable_names(labels: Sequence[object]) -> list[str]:
    """Name a variable for each label. Labels that print alike get their places too."""
    names = ["x_" + quote(str(label), safe="(),", errors="replace") for label in labels]
    counts = Counter(names)
    return [name if counts[name] == 1 else f"{name}#{v}" for v, name in enumerate(names)]


def _edge_formulation(instance: Instance, variable: Sequence[int]) -> set[Constraint]:
    """List the bounds of each variable, and a constraint for each pair that is in conflict."""
    constraints: set[Constraint] = set()
    for v, x in enumerate(variable):
        constraints.add((AT_LEAST, int(v in instance.include), ((x, 1),)))
        constraints.add((AT_MOST, int(v not in instance.exclude), ((x, 1),)))
    ends = ((variable[u], variable[v]) for u, v in instance.edges)
    pairs = {(min(x, y), max(x, y)) for x, y in ends if x != y}
    if instance.problem == "clique":
        pairs = set(combinations(range(len(variable)), 2)) - pairs
    sense = AT_LEAST if instance.problem == "vertex-cover" else AT_MOST
    constraints.update((sense, 1, ((x, 1), (y, 1))) for x, y in pairs)
    return constraints or {(sense, 0, ())}  # Other checkers need at least one constraint.


def _check_program(
    words: Words, instance: Instance
) -> tuple[int, dict[int, Number], dict[int, Row]]:
    """Check that the program is the instance's. Returns its sense, objective and rows."""
    n = len(instance.labels)
    _expect(words, "VER 1.0 VAR")
    _require(int(next(words)) == n, f"it is not about a graph of {n} vertices")
    # Any one-to-one matching of vertices and variables is sound: by name, or else in order.
    named = {next(words).decode(): x for x in range(n)}
    variable = [named.get(name, -1) for name in variable_names(instance.labels)]
    if sorted(variable) != list(range(n)):
        variable = list(range(n))

    _expect(words, "INT")
    integers = sorted(map(int, islice(words, int(next(words)))))
    _require(integers == list(range(n)), "not every variable is declared an integer")

    _expect(words, "OBJ")
    sense, goal = (AT_LEAST, b"min") if instance.problem == "vertex-cover" else (AT_MOST, b"max")
    _require(next(words) == goal, f"its goal is not that of the problem {instance.problem}")
    objective = {x: weight for x, weight in zip(variable, instance.weights, strict=True) if weight}
    _require(_pairs(words, next(words)) == objective, "its weights are not the graph's")

    _expect(words, "CON")
    count, _ = int(next(words)), next(words)
    rows = {number: _inequality(words, objective) for number in range(count)}
    stated = {(row.sense, row.right, tuple(sorted(row.left.items()))) for row in rows.values()}
    different = stated ^ _edge_formulation(instance, variable)
    _require(
        all(len(left) == 1 for _, _, left in different),
        f"its constraints are not those of this graph and the problem {instance.problem}",
    )
    _require(not different, "it includes or excludes other vertices than were given")
    return sense, objective, rows


def _check_solution(
    words: Words, sense: int, objective: dict[int, Number], rows: dict[int, Row], n: int
) -> tuple[Number, Number]:
    """Check that the solution is one, and reaches its end of the range. Returns the range."""
    _expect(words, "RTP range")
    ends = next(words), next(words)  # Where all weights are 0, one end is left open.
    lower, upper = (0 if b"inf" in end and not objective else _number(end) for end in ends)
    _expect(words, "SOL 1")
    next(words)  # its name
    point = _pairs(words, next(words))

    def value(left: dict[int, Number]) -> Number:
        return sum(coefficient * point.get(x, 0) for x, coefficient in left.items())

    _require(all(0 <= x < n and point[x] == 1 for x in point), "its solution is not a vertex set")
    is_feasible = all(row.sense * (row.right - value(row.left)) >= 0 for row in rows.values())
    _require(is_feasible, "its solution breaks a constraint")
    reached = lower if sense == AT_MOST else upper
    _require(value(objective) == reached, "its solution does not have the claimed weight")
    return lower, upper


def _check_derivations(words: Words, objective: dict[int, Number], rows: dict[int, Row]) -> Row:
    """Check each step, and return the last."""
    _expect(words, "DER")
    first, count = len(rows), int(next(words))
    _require(count > 0, "it derives nothing")
    expiring = defaultdict(list)
    for number in range(first, first + count):
        try:
            rows[number] = last = _step(words, number, objective, rows)
        except KeyError as error:
            raise InvalidCertificateError(f"step {number} uses the unknown row {error}") from None
        except InvalidCertificateError as error:
            raise InvalidCertificateError(f"step {number} fails: {error}") from None
        if (last_use := int(next(words))) >= 0:
            expiring[last_use].append(number)
        for expired in expiring.pop(number, ()):
            del rows[expired]
    _require(next(words, None) is None, "it goes on after its last step")
    return last


def _step(words: Words, number: int, objective: dict[int, Number], rows: dict[int, Row]) -> Row:
    """Check that an inequality follows from its reason, and return it with its assumptions."""
    stated = _inequality(words, objective)
    _require(next(words) == b"{", "it has no reason")
    reason = next(words)
    if reason == b"asm":
        assumptions = frozenset([number])
    elif reason in (b"lin", b"rnd"):
        derived = _combination(stated.sense, _pairs(words, next(words)), rows)
        if reason == b"rnd":  # A left side that is an integer is within the rounded right side.
            _require(_is_integral(derived), "it rounds a sum that may be a fraction")
            derived = derived._replace(
                right=stated.sense * math.floor(stated.sense * derived.right)
            )
        _require(derived.implies(stated), "the sum of its rows is another inequality")
        assumptions = derived.assumptions
    else:
        _require(reason == b"uns", "its reason is not asm, lin, rnd or uns")
        first, case, other, opposite = [int(next(words)) for _ in range(4)]
        _require(_is_split(rows[case], rows[opposite]), "its two cases do not cover all integers")
        _require(rows[first].implies(stated) and rows[other].implies(stated), "a case falls short")
        assumptions = (rows[first].assumptions - {case}) | (rows[other].assumptions - {opposite})
    _require(next(words) == b"}", "its reason does not end")
    return Row(stated.sense, stated.right, stated.left, assumptions)


def _combination(sense: int, multipliers: dict[int, Number], rows: dict[int, Row]) -> Row:
    """Add up multiples of rows. A common denominator keeps the sums in integers."""
    scale = math.lcm(*[multiplier.denominator for multiplier in multipliers.values()])
    left: dict[int, Number] = {}
    right: Number = 0
    assumptions: frozenset[int] = frozenset()
    for number, multiplier in multipliers.items():
        row, factor = rows[number], multiplier.numerator * (scale // multiplier.denominator)
        _require(factor * row.sense * sense >= 0, "a multiplier has the wrong sign")
        for x, coefficient in row.left.items():
            left[x] = left.get(x, 0) + factor * coefficient
        right += factor * row.right
        if row.assumptions:
            assumptions |= row.assumptions
    left = {x: _ratio(total, scale) for x, total in left.items() if total}
    return Row(sense, _ratio(right, scale), left, assumptions)


def _is_split(first: Row, other: Row) -> bool:
    """Say whether two rows are a x <= b and a x >= b + 1, for integers a and b."""
    is_opposite = first.left == other.left and first.sense == -other.sense
    is_next = first.right.denominator == 1 and other.right == first.right + first.sense
    return is_opposite and is_next and _is_integral(first)


def _is_integral(row: Row) -> bool:
    return all(coefficient.denominator == 1 for coefficient in row.left.values())


def _inequality(words: Words, objective: dict[int, Number]) -> Row:
    _, sense, right, count = next(words), next(words), next(words), next(words)
    _require(sense in SENSES, "an inequality has neither L nor G for its sense")
    return Row(
        SENSES[sense], _number(right), objective if count == b"OBJ" else _pairs(words, count)
    )


def _pairs(words: Words, count: bytes) -> dict[int, Number]:
    """Read so many indices, each with a number."""
    flat = list(islice(words, 2 * int(count)))
    pairs = dict(zip(map(int, flat[::2]), map(_number, flat[1::2]), strict=False))
    _require(len(pairs) == int(count), "a list is cut short, or repeats an index")
    return pairs if all(pairs.values()) else {key: value for key, value in pairs.items() if value}


def _number(word: bytes) -> Number:
    if b"/" not in word:
        return int(word)
    numerator, denominator = map(int, word.split(b"/"))
    _require(denominator > 0, "a denominator is not positive")
    return Fraction(numerator, denominator)


def _ratio(numerator: Number, denominator: int) -> Number:
    return Fraction(numerator, denominator) if numerator % denominator else numerator // denominator


def _expect(words: Words, expected: str) -> None:
    for word in expected.encode().split():
        _require(next(words) == word, f'"{expected}" is missing')


def _require(condition: bool, flaw: str) -> None:
    if not condition:
        raise InvalidCertificateError(flaw)


def _read_dimacs(path: Path) -> tuple[list[Number], list[tuple[int, int]]]:
    """Read `p edge N M`, each `n VERTEX WEIGHT` and each `e U V`. Other weights are 1."""
    text = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
    lines = [line.split() for line in text.decode("latin-1").splitlines()]
    lines = [line for line in lines if line and not line[0].startswith("c")]
    if not lines or lines[0][0] != "p" or any(line[0] not in ("n", "e") for line in lines[1:]):
        raise ValueError("the graph must be a DIMACS file, with one p line and then n and e lines")
    vertex = {str(v + 1): v for v in range(int(lines[0][2]))}
    given = {vertex[line[1]]: Fraction(line[2]) for line in lines if line[0] == "n"}
    edges = [(vertex[line[1]], vertex[line[2]]) for line in lines if line[0] == "e"]
    return [given.get(v, 1) for v in vertex.values()], edges


def main() -> None:
    """Check a certificate against a DIMACS file."""
    parser = argparse.ArgumentParser(description="Check a VIPR certificate against a DIMACS graph.")
    parser.add_argument("graph", type=Path)
    parser.add_argument("certificate", type=Path)
    problems = ["independent-set", "clique", "vertex-cover"]
    parser.add_argument("--problem", choices=problems, default=problems[0])
    parser.add_argument("--weights", choices=["file", "unit"], default="file")
    for option in ("--include", "--exclude"):
        parser.add_argument(option, type=int, action="append", default=[], metavar="VERTEX")
    given = parser.parse_args()
    try:
        weights, edges = _read_dimacs(given.graph)
        weights = weights if given.weights == "file" else [1] * len(weights)
        fixed = ({v - 1 for v in vertices} for vertices in (given.include, given.exclude))
        instance = Instance(given.problem, range(1, len(weights) + 1), weights, edges, *fixed)
        lower, upper = check(given.certificate, instance)
    except InvalidCertificateError as error:
        sys.exit(f"Invalid certificate: {error}.")
    except (OSError, ValueError, LookupError, EOFError) as error:
        parser.error(f"a file cannot be read: {error!r}")
    print(
        f"The optimum is {lower}." if lower == upper else f"The optimum is in [{lower}, {upper}]."
    )


if __name__ == "__main__":
    main()
