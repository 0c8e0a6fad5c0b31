"""Solve with a certificate, and let each checker at hand judge it."""

import gzip
import shutil
import subprocess

import lagrange_mwis as lm
from lagrange_mwis.certificates.checker import check
from lagrange_mwis.certificates.instances import instance_of
from lagrange_mwis.graphs.convert import OWN_WEIGHTS, as_graph

VIPRCHK = shutil.which("viprchk")


def certified(path, graph, problem="independent-set", include=(), exclude=(), **options):
    """Return the result and the exact range that was proved, which must be the result's."""
    fixed = {"include": include, "exclude": exclude}
    result = lm.solve(graph, problem=problem, certificate=path, **fixed, **options)
    ends = check(path, instance_of(as_graph(graph, OWN_WEIGHTS), problem, **fixed))
    assert list(map(type(result.weight), ends)) == sorted((result.weight, result.bound))
    assert (result.status == "optimal") == (ends[0] == ends[1])
    if VIPRCHK:
        plain = path.with_name("plain.vipr")
        plain.write_bytes((gzip.decompress if path.suffix == ".gz" else bytes)(path.read_bytes()))
        done = subprocess.run([VIPRCHK, plain], capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
    return result, ends
