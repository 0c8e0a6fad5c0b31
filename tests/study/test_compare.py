import csv
import json
import pickle
import signal
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial

import networkx as nx
import pytest

import lagrange_mwis as lm
from lagrange_mwis.study import inputs
from tests.cases import hard_graph
from tests.judges import by_networkx

GRAPHS = {name: lm.generators.gnp(30, 0.3, max_weight=9, seed=k) for k, name in enumerate("ab")}

# As the first version of the format stores it.
VERSION_1 = """\
graph,method,seed,status,weight,bound,nodes,seconds,tolerance,n,m,problem,time_limit,n_jobs,note,\
options,stats,graph_id,date,versions,hardware,format_version
'=g,auto,0,optimal,4.5,4.5,10,0.001,0,3,2,clique,,1,,Auto(),"{""rounds"": 2}",g01,2026-12-21,v,h,1
"""


class Counted(lm.Method):
    def __init__(self, calls, interrupt_at=None):
        self.calls, self.interrupt_at = calls, interrupt_at

    def __repr__(self):
        return "Counted()"

    def run(self, graph, run):
        self.calls.append(run.seed)
        if len(self.calls) == self.interrupt_at:
            signal.raise_signal(signal.SIGINT)
        else:
            lm.CliqueCover().run(graph, run)


@dataclass(frozen=True)
class Liar(lm.Method):
    def run(self, graph, run):
        run.offer([0])
        run.conclude(run.best_weight)


def test_every_method_runs_on_every_graph():
    methods = ["auto", lm.CliqueCover("ab"), lm.Lagrangian(lm.Milp(solver="scip"))]
    table = lm.compare(GRAPHS, methods, seeds=[3, 4], n_jobs=[1, 2], time_limit=60)
    frame = table.to_pandas()
    assert len(frame) == 24
    assert list(frame.method.unique()) == [
        "auto",
        "clique-cover(rule=ab)",
        "lagrangian(subsolver=milp(solver=scip))",
    ]
    assert list(frame.weight) == list(frame.bound) == [by_networkx(GRAPHS[g]) for g in frame.graph]
    assert not table.disagreements
    assert "numba" in table[0]["versions"]
    assert "cores" in table[0]["hardware"]


def test_graphs_in_every_form(tmp_path):
    lm.write(GRAPHS["a"], tmp_path / "a.clq")
    sources = [tmp_path / "a.clq", GRAPHS["a"].to_networkx(), lambda: GRAPHS["a"]]
    table = lm.compare(sources, "auto", weights="unit")
    assert [row["graph"] for row in table] == ["a.clq", "graph 1", "graph 2"]
    assert {row["weight"] for row in table} == {by_networkx(GRAPHS["a"].with_weights(None))}
    assert len(lm.compare(nx.petersen_graph(), lm.Auto())) == 1


def test_it_resumes_after_an_interruption(tmp_path):
    calls, output = [], tmp_path / "runs.csv"
    first = lm.compare(GRAPHS, [Counted(calls, interrupt_at=3)], seeds=2, output=output)
    assert (len(first), first.interrupted, len(lm.Comparison.read(output))) == (2, True, 2)
    second = lm.compare(GRAPHS, [Counted(calls)], seeds=2, output=output)
    assert (len(calls), second.interrupted, second[:2]) == (5, False, first[:])
    assert list(lm.Comparison.read(output)) == list(second)


@pytest.mark.parametrize(
    "change",
    [{"time_limit": 9}, {"problem": "clique"}, {"weights": None}, {"methods": {"m": "milp"}}],
)
def test_a_run_on_other_terms_is_not_taken_for_done(tmp_path, change):
    terms = {"graphs": GRAPHS, "methods": {"m": "auto"}, "output": tmp_path / "runs.csv"}
    lm.compare(**terms)
    lm.compare(**terms | change)
    assert len(lm.Comparison.read(terms["output"])) == 4


@pytest.mark.parametrize(
    ("damage", "repeats"),
    [
        (lambda data: data[:-40], 1),
        (lambda data: data[:-2], 1),
        (lambda data: data[:-1], 0),
        (lambda data: data.decode().replace("\n", "\r\n").encode("utf-16"), 0),
    ],
)
def test_a_file_that_was_cut_short_or_saved_again(tmp_path, damage, repeats):
    calls, output = [], tmp_path / "runs.csv"
    lm.compare(GRAPHS, [Counted(calls)], output=output)
    output.write_bytes(damage(output.read_bytes()))
    lm.compare(GRAPHS, [Counted(calls)], output=output)
    assert (len(calls), len(list(csv.DictReader(output.open())))) == (2 + repeats, 2)


def test_a_refusal_is_tried_again_but_stored_once(tmp_path, monkeypatch):
    terms = {"graphs": GRAPHS["a"], "methods": lm.Milp("edge"), "output": tmp_path / "runs.csv"}
    with monkeypatch.context() as lowered:
        lowered.setattr(lm.limits, "memory_bytes", 20_000)
        assert [lm.compare(**terms)[0]["status"] for _ in range(2)] == ["refused"] * 2
    lm.compare(**terms)
    assert [row["status"] for row in lm.Comparison.read(terms["output"])] == ["refused", "optimal"]


def test_version_1_of_the_file(tmp_path):
    (tmp_path / "runs.csv").write_text(VERSION_1)
    (row,) = lm.Comparison.read(tmp_path / "runs.csv")
    assert [row[key] for key in ("graph", "weight", "time_limit")] == ["=g", 4.5, None]
    assert json.dumps(row["stats"]) == '{"rounds": 2}'


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("my,notes\n1,2\n", "line 1: expected the columns"),
        (VERSION_1.replace("h,1", "h,3"), "upgrade"),
        (VERSION_1.replace("4.5", "many"), "line 2: 'many' is no value for the column weight"),
    ],
)
def test_another_file_is_refused_and_kept(tmp_path, content, cause):
    (tmp_path / "runs.csv").write_text(content)
    with pytest.raises(lm.InputError, match=cause):
        lm.compare(GRAPHS, "auto", output=tmp_path / "runs.csv")
    assert (tmp_path / "runs.csv").read_text() == content


@pytest.mark.parametrize("problem", ["independent-set", "vertex-cover"])
def test_a_disagreement_is_flagged(problem):
    with pytest.warns(UserWarning, match="disagree on a: auto found .* Liar gave the bound"):
        table = lm.compare({"a": GRAPHS["a"]}, ["auto", Liar(), "chordal"], problem=problem)
    assert [row["disagrees"] for row in table] == [True, True, False]
    assert "disagree on a" in str(table)


def test_a_disagreement_with_an_earlier_study_is_warned_of(tmp_path):
    lm.compare(GRAPHS, Liar(), output=tmp_path / "runs.csv")
    with pytest.warns(UserWarning, match="Liar gave the bound"):
        lm.compare(GRAPHS, "auto", output=tmp_path / "runs.csv")


def test_a_broken_file_is_refused_before_any_run(tmp_path):
    calls = []
    (tmp_path / "broken.clq").write_text("p edge 2 1\ne 1 3\n")
    with pytest.raises(lm.InputError, match="line 2"):
        lm.compare([GRAPHS["a"], tmp_path / "broken.clq"], Counted(calls))
    assert not calls


def test_unfinished_runs_do_not_disagree(fake_time):
    fake_time.tick = 0.001
    table = lm.compare([hard_graph()], ["auto", "local-search", "rows"], time_limit=0.05)
    assert len({row["weight"] for row in table}) > 1
    assert not table.disagreements


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"methods": ["atuo"]}, "Did you mean 'auto'"),
        ({"methods": ["auto", lm.Auto()]}, "Two methods are named 'auto'"),
        ({"methods": []}, "at least one method"),
        ({"graphs": ["missing.clq"]}, "no such file"),
        ({"time_limit": -1}, "time_limit"),
        ({"problem": "cliqe"}, "Did you mean 'clique'"),
        ({"seeds": [0.5]}, "seed"),
        ({"seed": 1}, "Did you mean 'seeds'"),
        ({"output": "missing/runs.csv"}, "cannot be written"),
    ],
)
def test_bad_arguments(options, cause):
    with pytest.raises(lm.InputError, match=cause):
        lm.compare(**{"graphs": GRAPHS, "methods": "auto"} | options)


def test_labels_are_escaped_in_a_notebook():
    graph = nx.path_graph(["<b>&", "x", "<script>"])
    table = lm.compare({"<script>": graph}, {"<b>&": "auto"})
    for shown in (lm.solve(graph), lm.tolerances(graph), table):
        html = shown._repr_html_()
        assert "&lt;script&gt;" in html
        assert "&lt;b&gt;&amp;" in html
        assert "<script>" not in html


@pytest.mark.parametrize(("room", "reads"), [(2**28, 2), (6000, 3), (0, 4)])
def test_a_file_is_read_again_only_if_its_graph_cannot_be_kept(tmp_path, monkeypatch, room, reads):
    paths, opened = [tmp_path / f"{name}.clq" for name in GRAPHS], []
    for graph, path in zip(GRAPHS.values(), paths, strict=True):
        lm.write(graph, path)

    def counted(path, weights):
        opened.append(path)
        return lm.read(path, weights=weights)

    monkeypatch.setattr(inputs, "read", counted)
    monkeypatch.setattr(inputs, "_KEPT_BYTES", room)
    table = lm.compare(paths, "auto")
    assert [row["weight"] for row in table] == list(map(by_networkx, GRAPHS.values()))
    assert len(opened) == reads


@pytest.mark.parametrize("room", [2**28, 0])
def test_a_warning_about_a_file_is_given_once(tmp_path, monkeypatch, room):
    monkeypatch.setattr(inputs, "_KEPT_BYTES", room)
    (tmp_path / "a.clq").write_text("p edge 3 1\ne 1 2\ne 2 3\n")
    with pytest.warns(UserWarning, match="1 edges are declared") as caught:
        lm.compare(tmp_path / "a.clq", "auto", seeds=2)
    assert len(caught) == 1


@pytest.mark.parametrize("cut_short", [False, True])
def test_a_file_of_version_1_is_extended_in_version_2(tmp_path, cut_short):
    (output := tmp_path / "runs.csv").write_text(VERSION_1 + "b,auto,0,opt" * cut_short)
    (old,) = lm.Comparison.read(output)
    lm.compare(GRAPHS["a"], "auto", output=output)
    kept, new = table = lm.Comparison.read(output)
    assert (kept, kept["root_bound"], kept["processor_seconds"]) == (old, None, None)
    assert new["root_bound"] >= new["weight"]
    assert {row["format_version"] for row in csv.DictReader(output.open())} == {"2"}
    assert table.summary()[0]["processor_seconds"] is None


@dataclass(frozen=True)
class Branching(lm.Method):
    clock: object = None

    def run(self, graph, run):
        run.report(5)
        run.report(4, nodes=1)
        self.clock.append(self.clock[-1] + 7)
        run.report(3, nodes=1)
        run.offer([0, 2])
        run.report(2, nodes=1)


@pytest.mark.parametrize(("problem", "bound"), [("independent-set", 4), ("vertex-cover", 1)])
def test_the_root_bound_and_the_processor_time(monkeypatch, problem, bound):
    monkeypatch.setattr("time.process_time", lambda clock=(clock := [0]): clock[-1])
    (row,) = lm.compare(nx.cycle_graph(5), {"own": Branching(clock)}, problem=problem)
    assert (row["root_bound"], row["processor_seconds"]) == (bound, pytest.approx(7, abs=0.1))


def test_a_partial_is_not_run_again(tmp_path):
    def formulation():
        def by_edges(graph, weights):
            return lm.formulations.edge(graph)

        return partial(by_edges, weights=None)

    first, second, output = formulation(), formulation(), tmp_path / "runs.csv"
    (row,) = lm.compare(GRAPHS["a"], first, output=output)
    assert row["method"] == "milp(formulation=by_edges(weights=None))"
    assert list(lm.compare(GRAPHS["a"], second, output=output)) == [row]
    output.write_text(output.read_text().replace(row["method"], f'"milp(formulation={first})"'))
    assert lm.compare(GRAPHS["a"], second, output=output)[0]["seconds"] == row["seconds"]
    lm.compare(GRAPHS["a"], partial(second, weights=1), output=output)
    assert len(lm.Comparison.read(output)) == 2


def test_a_filtered_comparison_is_one_and_keeps_its_disagreements():
    with pytest.warns(UserWarning, match="disagree"):
        table = lm.compare(GRAPHS, ["auto", Liar(), "chordal"])
    kept = table.where(method="Liar", graph=["a", "c"])
    assert isinstance(kept, lm.Comparison)
    assert (list(kept), kept.disagreements) == ([table[1]], table.disagreements[:1])
    assert kept.summary()[0]["disagree"] == 1
    assert not table.where(status="refused").disagreements
    assert len(table.where(lambda row: row["graph"] == "b", weight=lambda w: w > 0)) == 2
    assert len(table.where(method="absent").summary()) == 0
    assert list(pickle.loads(pickle.dumps(kept))) == list(kept)
    with pytest.raises(lm.InputError, match="Did you mean 'method'"):
        table.where(methd="auto")


def test_a_summary_and_its_latex():
    names = "graph_id", "status", "weight", "bound", "root_bound", "seconds", "nodes"
    runs = [
        ("g", "optimal", 10, 10, 12, 1, 0),
        ("h", "time-limit", 20, 22, 28, 7, 300),
        ("i", "refused", None, None, None, None, None),
    ]
    table = lm.Comparison([dict(zip(names, run, strict=True), method="[a_b] & 5%") for run in runs])
    (row,) = summary = table.summary()
    assert [row[name] for name in ("runs", "proved", "refused")] == [3, 1, 1]
    means = [row[name] for name in ("seconds", "nodes", "gap", "root_gap")]
    assert means == pytest.approx([3, 100, 0.05, 0.3])
    assert table.summary(time_shift=0, node_shift=0)[0]["seconds"] == pytest.approx(7**0.5)
    assert summary.to_latex().splitlines() == [
        r"\begin{tabular}{lrrrrrrr}",
        r"\toprule",
        r"method & runs & proved & refused & seconds & nodes & gap & root gap \\",
        r"\midrule",
        r"{[}a\_b] \& 5\% & 3 & 1 & 1 & 3.000 & 100 & 5.00\% & 30.00\% \\",
        r"\bottomrule",
        r"\end{tabular}",
    ]


def test_threads_share_a_file_and_a_comparison(tmp_path):
    calls, output = [], tmp_path / "runs.csv"
    with ThreadPoolExecutor(4) as pool:
        tables = list(
            pool.map(lambda _: lm.compare(GRAPHS, Counted(calls), output=output), range(4))
        )
        table = lm.Comparison.read(output)
        assert len(calls) == len(table) == 2
        assert all(list(other) == list(table) for other in tables)

        def shown(name):
            return table.where(graph=name).summary().to_latex(), repr(table)

        assert list(pool.map(shown, "ab" * 20)) == list(map(shown, "ab" * 20))
