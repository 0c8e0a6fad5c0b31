"""A run that leaves a certificate: its refusals, its proof, and a result that claims no more."""

import warnings
from collections.abc import Callable, Hashable, Iterable
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from lagrange_mwis.certificates.certifier import ProofWriter
from lagrange_mwis.certificates.proof import Proof
from lagrange_mwis.driver.interrupts import uninterrupted
from lagrange_mwis.errors import InputError
from lagrange_mwis.graphs.graph import Graph, vertices_labelled
from lagrange_mwis.graphs.problems import Problem
from lagrange_mwis.kernels import clock
from lagrange_mwis.runs.method import Method, on_a_complement
from lagrange_mwis.runs.result import Result, Status
from lagrange_mwis.runs.run import Run
from lagrange_mwis.storage import PathLike, as_path, is_compressed, require_writable


def refuse(requests: dict[str, object]) -> None:
    """Refuse the first of these that the caller asked for."""
    for name, is_asked_for in requests.items():
        if is_asked_for:
            raise InputError(
                f"A run with {name} cannot write a certificate. Leave one of them out."
            )


def exact_problem(
    source: Graph, kind: str, include: Iterable[Hashable], exclude: Iterable[Hashable]
) -> Problem:
    """Pose the problem in weights that are multiples of one unit, or refuse it."""
    with warnings.catch_warnings(action="ignore"):  # They are about the rounding refused here.
        problem = Problem(source, kind, include, exclude)
    if problem.tolerance:
        raise InputError(
            "A certificate needs exact weights, and these take more than 62 bits together. Round "
            "them to fewer digits."
        )
    return problem


def certify(
    problem: Problem, method: Method, file: PathLike, solve: Callable[[Problem, Method], Result]
) -> Result:
    """Solve with the method's certifying form, and write the proof of the result's range."""
    with closing(certifying := _Certifying(problem, method, _checked_path(file))):
        result = solve(problem, certifying)
        with uninterrupted():
            return certifying.certified(result)


def _checked_path(file: PathLike) -> Path:
    path = as_path(file)
    if is_compressed(path) and path.suffix.lower() != ".gz":
        raise InputError(f"{path}: a certificate is plain text, or gzipped if its name ends in .gz")
    require_writable(path)
    return path


class _Certifying(Method):
    """A method under its own name, which reports only bounds that the proof will hold."""

    def __init__(self, problem: Problem, method: Method, path: Path) -> None:
        method.require_ability("certificate")
        self._problem, self._method = problem, method
        self._proof = Proof(problem, path)
        self._run = Run(problem.free_graph)  # It stands in if the driver needs no method.

    @property
    def name(self) -> str:
        return self._method.name

    def check(self, graph: Graph) -> None:
        self._method.check(graph)

    def close(self) -> None:
        self._proof.close()

    def run(self, graph: Graph, run: Run) -> None:
        self._run, run.n_jobs = run, 1  # The rows of a proof are numbered in one sequence.
        run.certifier = writer = ProofWriter(self._proof, graph, run)
        self._method.run(graph, run)
        if not writer.has_begun and run.bound < int(graph.weights.sum()):
            raise InputError(
                f"The method {self.name} cannot write a certificate: its run reported a bound, "
                "and never called run.certifier."
            )

    def run_on_complement(self, graph: Graph, run: Run) -> None:
        with on_a_complement(self._method):
            self.run(self._problem.graph, run)

    def certified(self, result: Result) -> Result:
        """Save the certificate, and add it to the result."""
        problem, proof, run, started = self._problem, self._proof, self._run, clock.now()
        proof.complete()
        bound = problem.value(max(run.bound, proof.bound))
        if proof.bound > run.bound:  # A second Ctrl-C can break off before a bound is written.
            if not run.interrupt.is_set():
                raise RuntimeError("The method reported a bound that its proof does not give.")
            weaker = problem.source.exact_weights.number(bound)
            result = replace(result, status=Status.INTERRUPTED, bound=weaker)
        facts = proof.save(vertices_labelled(problem.source, result.vertices, "The set"), bound)
        seconds = result.seconds + clock.now() - started
        return replace(result, seconds=seconds, stats=result.stats | {"certificate": facts})
