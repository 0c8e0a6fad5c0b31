"""The checker refuses each way of cheating. The proofs here are written out, for a triangle."""

import ast
import gzip
import re
import sys
from fractions import Fraction
from pathlib import Path

import pytest

import lagrange_mwis as lm
from lagrange_mwis.certificates import checker
from lagrange_mwis.certificates.checker import Instance, InvalidCertificateError, check
from lagrange_mwis.certificates.instances import instance_of

TRIANGLE = Instance("independent-set", "abc", [1, 1, 1], [(0, 1), (0, 2), (1, 2)])
HEAD = """% rows 0 to 5 are bounds, and 6 to 8 are edges
VER 1.0 VAR 3 x_a x_b x_c INT 3 0 1 2 OBJ max 3 0 1 1 1 2 1 CON 9 6
0 G 0 1 0 1  1 L 1 1 0 1  2 G 0 1 1 1  3 L 1 1 1 1  4 G 0 1 2 1  5 L 1 1 2 1
6 L 1 2 0 1 1 1  7 L 1 2 0 1 2 1  8 L 1 2 1 1 2 1
"""
HONEST, EMPTY_SET = "RTP range 1 1 SOL 1 best 1 0 1", "RTP range 0 0 SOL 1 best 0"
ROUNDING = "L 1 OBJ { rnd 3 6 1/2 7 1/2 8 1/2 } -1"
BRANCHING = [
    "L 0 1 0 1 { asm } -1",
    "G 1 1 0 1 { asm } -1",
    "L 1 OBJ { lin 2 8 1 9 1 } 13",
    "L 1 OBJ { lin 3 6 1 7 1 10 -1 } 13",
    "L 1 OBJ { uns 11 9 12 10 } -1",
]


def text(claim, steps):
    lines = [f"{9 + i} {step}\n" for i, step in enumerate(steps)]
    return f"{HEAD}{claim} DER {len(steps)}\n{''.join(lines)}"


def checked(path, content, instance=TRIANGLE):
    path.write_text(content)
    return check(path, instance)


@pytest.mark.parametrize("steps", [[ROUNDING], BRANCHING])
def test_honest_proofs(path, steps):
    assert checked(path, text(HONEST, steps)) == (1, 1)


def split(low, high, left="1 0 1", other_left=None):
    """Two cases that are both absurd, or are said to be."""
    return [f"L {low} {left} {{ asm }} -1", f"G {high} {other_left or left} {{ asm }} -1"]


BOTH_ABSURD = [
    "L -1/9 0 { lin 2 9 1 0 -1 } -1",
    "L -1/9 0 { lin 2 10 -1 1 1 } -1",
    "L 0 OBJ { uns 11 9 12 10 } -1",
]


@pytest.mark.parametrize(
    ("steps", "flaw"),
    [
        ([], "derives nothing"),
        ([ROUNDING], "does not give the claimed bound"),
        (["G 0 OBJ { lin 3 0 1 2 1 4 1 } -1"], "does not give the claimed bound"),
        (["L 0 0 { lin 0 } -1"], "does not give the claimed bound"),
        (["L 0 OBJ { asm } -1"], "rests on an assumption"),
        (["L 0 OBJ { asm } -1", "L 0 OBJ { lin 1 9 1 } -1"], "rests on an assumption"),
        (["L 0 OBJ { asm } -1", "L 0 OBJ { rnd 1 9 1 } -1"], "rests on an assumption"),
        (["L 0 OBJ { sol } -1"], "not asm, lin, rnd or uns"),
        (["L 0 OBJ { lin 1 9 1 } -1"], "unknown row 9"),
        (["L 0 OBJ { lin 1 -1 1 } -1"], "unknown row -1"),
        (["L 0 OBJ { lin 3 0 1 2 1 4 1 } -1"], "wrong sign"),
        (["L 0 OBJ { lin 3 0 -1/-1 2 1 4 1 } -1"], "denominator"),
        (["E 0 OBJ { lin 3 0 1 2 1 4 1 } -1"], "neither L nor G"),
        (["L 0 OBJ { lin 2 6 1 6 -1 } -1"], "repeats an index"),
        (["L 0 OBJ { rnd 3 6 1/2 7 1/2 8 1/2 } -1"], "another inequality"),
        (["L 1 OBJ { lin 3 6 1/2 7 1/2 8 1/2 } -1"], "another inequality"),
        (["L 0 1 0 1/2 { rnd 1 1 1/2 } -1"], "may be a fraction"),
        (["G 1/2 1 0 1 { asm } -1", "G 2 1 0 1 { rnd 1 9 1 } -1"], "another inequality"),
        (["L -1 1 0 0 { lin 0 } -1"], "another inequality"),
        ([*split(-1, 2), *BOTH_ABSURD], "do not cover"),
        ([*split("-1/2", "1/2"), "L 1 0 { uns 9 9 10 10 } -1"], "do not cover"),
        ([*split(0, 1, "1 0 1/2"), "L 1 0 { uns 9 9 10 10 } -1"], "do not cover"),
        ([*split(0, 1, "1 0 1", "1 1 1"), "L 1 0 { uns 9 9 10 10 } -1"], "do not cover"),
        ([*split(0, 1, "OBJ"), "L 0 OBJ { uns 9 9 9 9 } -1"], "do not cover"),
        ([*split(0, 1, "OBJ"), "L 0 OBJ { uns 9 9 10 10 } -1"], "falls short"),
        ([*split(0, 1, "OBJ"), "L 0 OBJ { uns 10 10 9 9 } -1"], "falls short"),
        ([*split(0, 1, "OBJ"), "L 0 OBJ { uns 9 9 9 10 } -1"], "rests on an assumption"),
        ([*split(0, 1, "OBJ"), "L 0 OBJ { uns 9 10 9 9 } -1"], "rests on an assumption"),
        ([*BRANCHING, "L 1 OBJ { lin 1 11 1 } -1"], "unknown row 11"),
    ],
)
def test_no_steps_prove_the_empty_set_optimal(path, steps, flaw):
    with pytest.raises(InvalidCertificateError, match=flaw):
        checked(path, text(EMPTY_SET, steps))


@pytest.mark.parametrize(
    ("old", "new", "flaw"),
    [
        ("VER 1.0", "VER 2.0", "VER 1.0"),
        ("VAR 3 x_a", "VAR 4 x_z x_a", "3 vertices"),
        ("INT 3 0 1 2", "INT 2 0 1", "integer"),
        ("INT 3 0 1 2", "INT 3 0 1 1", "integer"),
        ("OBJ max", "OBJ min", "its goal"),
        ("max 3 0 1 1 1 2 1", "max 2 0 1 1 1", "its weights"),
        ("8 L 1 2", "8 L 0 2", "its constraints"),
        ("CON 9 6", "CON 10 6 extra L 1 OBJ", "its constraints"),
        ("5 L 1", "5 L 0", "includes or excludes"),
        ("0 G 0", "0 G 1", "includes or excludes"),
        ("range 1 1", "infeas", "RTP range"),
        ("range 1 1", "range 1 1/2", "claimed bound"),
        ("range 1 1", "range 2 2", "claimed weight"),
        ("range 1 1", "range -inf 1", "damaged"),
        ("1 1 SOL 1 best 1 0 1", "2 2 SOL 1 best 2 0 1 1 1", "breaks a constraint"),
        ("1 1 SOL 1 best 1 0 1", "1 1 SOL 1 best 2 0 1/2 1 1/2", "not a vertex set"),
        ("best 1 0 1", "best 2 0 1 7 1", "not a vertex set"),
        ("SOL 1 best 1 0 1", "SOL 0", "SOL 1"),
        ("DER 1", "DER 2", "ends too early"),
        ("} -1", "} -1 more", "goes on"),
    ],
)
def test_the_program_and_the_claim(path, old, new, flaw):
    honest = text(HONEST, [ROUNDING])
    assert honest.count(old) == 1
    with pytest.raises(InvalidCertificateError, match=flaw):
        checked(path, honest.replace(old, new))


@pytest.mark.parametrize(
    "change",
    [
        {"edges": [(0, 1), (0, 2)]},
        {"weights": [1, 1, 1 + Fraction(1, 10**30)]},
        {"problem": "clique"},
        {"problem": "vertex-cover"},
        {"include": [0]},
        {"exclude": [2]},
    ],
)
def test_another_instance(path, change):
    with pytest.raises(InvalidCertificateError):
        checked(path, text(HONEST, [ROUNDING]), TRIANGLE._replace(**change))


def test_vertices_are_matched_by_label_or_else_in_order(path):
    lm.solve(
        lm.Graph.from_edges([("a", "b"), ("b", "c")], {"a": 1, "b": 5, "c": 2}), certificate=path
    )
    renumbered = Instance("independent-set", "bca", [5, 2, 1], [(0, 1), (0, 2)])
    renamed = Instance("independent-set", "xyz", [1, 5, 2], [(0, 1), (1, 2)])
    assert check(path, renumbered) == check(path, renamed) == (5, 5)
    with pytest.raises(InvalidCertificateError, match="its weights"):
        checked(path, path.read_text().replace("x_a", "x_b"), renumbered)


@pytest.mark.parametrize("method", ["clique-cover", "branch-and-cut"])
@pytest.mark.parametrize("problem", ["independent-set", "vertex-cover"])
def test_a_real_proof_with_one_multiplier_changed_or_one_step_dropped(path, method, problem):
    graph = lm.generators.gnp(14, 0.35, max_weight=3, seed=2)
    graph = graph.with_weights(graph.weights / 2)  # So the last step is needed, to scale the bound.
    lm.solve(graph, problem=problem, method=method, certificate=path)
    honest, instance = path.read_text(), instance_of(graph, problem)
    count = int(re.search(r"DER (\d+)", honest)[1])
    forged = [
        honest[: found.start(1)] + str(int(found[1]) + 1) + honest[found.end(1) :]
        for found in re.finditer(r"\{ (?:lin|rnd) \d+ \d+ (-?\d+)", honest)
    ] + [
        honest.replace(step, "").replace(f"DER {count}", f"DER {count - 1}")
        for step in honest.splitlines(keepends=True)[-count:]
    ]
    assert len(forged) > count > 2
    for content in forged:
        with pytest.raises(InvalidCertificateError):
            checked(path, content, instance)


def test_damaged_files(path):
    honest = text(HONEST, BRANCHING).encode()
    packed = gzip.compress(honest)
    cut = [whole[:size] for whole in (honest, packed) for size in range(0, len(whole) - 2, 3)]
    for content in [*cut, packed[:30] + bytes(9) + packed[39:], honest.replace(b"x_a", b"\xff")]:
        path.write_bytes(content)
        with pytest.raises(InvalidCertificateError):
            check(path, TRIANGLE)


def test_it_imports_only_the_standard_library():
    nodes = list(ast.walk(ast.parse(Path(checker.__file__).read_text())))
    names = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    names |= {one.name for node in nodes if isinstance(node, ast.Import) for one in node.names}
    assert {name.partition(".")[0] for name in names} <= sys.stdlib_module_names
