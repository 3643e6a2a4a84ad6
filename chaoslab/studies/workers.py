"""The unit of a study's work, one date's fits, and the ways of running many."""

import os
import signal
import sys
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from chaoslab.calibration.calibrate import calibrate
from chaoslab.errors import InputError
from chaoslab.market import Market
from chaoslab.models.base import Model
from chaoslab.studies import store
from chaoslab.studies.store import Record


@dataclass(frozen=True)
class Job:
    """One fit. `key` names its file, and `place` is its row in the results."""

    place: int
    key: str
    model: str | Model
    to: str
    placing: Mapping[str, Any]


@dataclass(frozen=True)
class Task:
    """One date's jobs stay together, since searches on one market share the fits of nested models."""

    market: Market
    jobs: tuple[Job, ...]
    settings: Mapping[str, Any]
    folder: Path | None
    code: str


Outcome = tuple[Job, Record | str]  # a fit's figures, or why there are none


def outcomes(task: Task) -> Iterator[Outcome]:
    if task.code != store.CODE:
        raise InputError(
            "A worker runs different chaoslab code or another NumPy. Install the same versions "
            "everywhere; if you have edited chaoslab, restart Python."
        )
    for job in task.jobs:
        try:
            fit = calibrate(job.model, task.market, job.to, **task.settings, **job.placing)
            record = {"N": fit.model.n_params, **fit.errors, "loglik": fit.loglik, "aic": fit.aic}
            record |= {"on_bounds": " ".join(fit.on_bounds), "params": dict(fit.params)}
            if job.to != "curve":
                record["contracts"] = fit.contract_errors["total"]
        except (ValueError, ArithmeticError) as error:
            yield job, str(error) if isinstance(error, InputError) else f"The search broke down: {error}."
            continue
        # A worker on another machine cannot see the folder. Its fits are saved when they come back.
        if task.folder is not None and task.folder.is_dir():
            store.save(task.folder, job.key, record)
        yield job, record


def _all_outcomes(task: Task) -> list[Outcome]:
    return list(outcomes(task))


def run_on(executor: Executor, tasks: Iterable[Task], window: int) -> Iterator[Outcome]:
    """Outcomes as they arrive. Only `window` dates are out at a time, which keeps memory flat."""
    tasks = iter(tasks)
    running: set[Future[list[Outcome]]] = set()
    try:
        while True:
            for task in islice(tasks, window - len(running)):
                running.add(executor.submit(_all_outcomes, task))
            if not running:
                return
            finished, running = wait(running, return_when=FIRST_COMPLETED)
            for future in finished:
                yield from future.result()
    finally:
        for future in running:
            future.cancel()


@contextmanager
def processes(count: int) -> Iterator[Executor]:
    """Fresh processes, since forking a Jupyter kernel is unsafe, with one BLAS thread each."""
    try:
        from concurrent.futures import ProcessPoolExecutor
        from multiprocessing import get_context

        most = 61 if sys.platform == "win32" else count  # Windows cannot wait on more.
        pool = ProcessPoolExecutor(min(count, most), get_context("spawn"), _follow_parent)
    except (ImportError, NotImplementedError, OSError):
        raise InputError(
            f"jobs={count} needs several processes, and this Python cannot start any (a browser's cannot). "
            "Use jobs=1, which gives the same results."
        ) from None
    unset = [name for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS") if name not in os.environ]
    os.environ.update(dict.fromkeys(unset, "1"))
    try:
        yield pool
    finally:
        pool.shutdown(cancel_futures=True)
        for name in unset:
            del os.environ[name]


def _follow_parent() -> None:
    """Make a worker stop on Ctrl-C, and when its study is killed; it would otherwise wait for ever."""
    from multiprocessing import parent_process
    from threading import Thread

    def stop_after_parent() -> None:
        if (parent := parent_process()) is not None:
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_DFL)
    # Windows has no timer signal, so a thread waits. It lives only in a worker, and does none of the work.
    Thread(target=stop_after_parent, daemon=True).start()
