"""`lagrange-mwis compile`."""

import logging
import os
import sys
import time
from collections import deque
from contextlib import ExitStack
from typing import Annotated

from typer import Option

from lagrange_mwis.errors import InputError
from lagrange_mwis.parallel.child_process import Send, child


def compile_kernels(
    generic: Annotated[
        bool,
        Option("--generic", help="Make slower code that runs on any processor of this family."),
    ] = False,
    jobs: Annotated[int, Option(help="The processes that compile; -1 for one on each core.")] = -1,
) -> None:
    """Compile every kernel into the cache, so that no later call has to wait."""
    from lagrange_mwis.kernels.cache import folders, writable_folder
    from lagrange_mwis.kernels.processors import GENERIC_PROCESSOR
    from lagrange_mwis.parallel.threads import job_count
    from lagrange_mwis.warm_up import all_tasks

    if not (folder := writable_folder()):
        raise InputError(f"{folders()[0]}: cannot be written. Name a folder in NUMBA_CACHE_DIR.")
    if generic:
        os.environ.update(NUMBA_CPU_NAME=GENERIC_PROCESSOR, NUMBA_CPU_FEATURES="")
    started, total, done = time.monotonic(), len(all_tasks()), set[str]()
    print(f"Compiling into {folder}", file=sys.stderr)
    with ExitStack() as stack:
        count = min(job_count(jobs), total)
        children = [
            stack.enter_context(child("lagrange_mwis.warm_up", _do_tasks)) for _ in range(count)
        ]
        while children and len(done) < total:
            kind, content = (listen := children.pop(0))()
            if kind == "failure":
                raise RuntimeError(f"Compiling failed: {content}")
            if kind != "ending":
                children.append(listen)
            if kind == "done" and content not in done:
                done.add(content)
                step = f"{len(done)} of {total}, {content.replace('_', ' ')}"
                print(f"{time.monotonic() - started:4.0f} s: {step}", file=sys.stderr)


def _do_tasks(send: Send) -> None:
    """Send "done" after each task. Put off one whose kernel another process has in hand."""
    from lagrange_mwis.kernels.compiling import KernelBusy, is_compiler, may_skip
    from lagrange_mwis.warm_up import all_tasks

    logging.getLogger("lagrange_mwis").setLevel(logging.ERROR)
    is_compiler.set(True)
    waiting = deque((task, True) for task in all_tasks())
    while waiting:
        task, is_first_try = waiting.popleft()
        may_skip.set(is_first_try)
        try:
            task()
            send("done", task.__name__)
        except KernelBusy:
            waiting.append((task, False))
