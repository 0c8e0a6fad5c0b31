"""Whatever its layout and decorations, a table gives its own graph or an error, and no other."""

import io
import random

import pytest

import lagrange_mwis as lm
from tests.io.tables import WRITERS, is_right, written

SEEDS = 80


@pytest.mark.parametrize("writer", WRITERS, ids=lambda writer: writer.__name__)
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_table_gives_its_graph_or_is_refused(writer):
    refused = 0
    for seed in range(SEEDS):
        case, content = written(writer, random.Random(seed))
        try:
            graph = lm.read(io.StringIO(content), **case.options)
        except lm.InputError:
            refused += case.weights is not None
        else:
            assert is_right(case, graph), (seed, content)
    assert refused < SEEDS / 4


def test_two_layouts_that_fit_are_named(read):
    content = "4\n4 1 2 3\n1 2\n2 3\n3 1\n"
    with pytest.raises(lm.InputError, match=r"count-and-weights; --format adjacency-list"):
        read(content)
    assert read(content, format="count-and-weights", labels="from-1").m == 3
    with pytest.warns(UserWarning, match="a count"):
        assert read(content, format="adjacency-list").m == 6
