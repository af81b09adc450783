"""Playing trials in this process, on all cores, or on a Dask cluster, with the same results."""

from __future__ import annotations

import signal
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ProcessPoolExecutor, wait
from contextlib import contextmanager
from functools import lru_cache
from multiprocessing import get_context
from threading import Lock

from matchtree.files.problems import Where, refuse
from matchtree.project.loading import load
from matchtree.project.project import Project, Setup
from matchtree.rehearsal.trial import Outcome, Trial, play_trial

Files = tuple[tuple[str, bytes], ...]
CONNECT_TIMEOUT = 10  # s
_ONE_AT_A_TIME = Lock()  # a Dask worker may have threads, and they would share one CPU clock


@lru_cache(maxsize=4)
def _project(setup: Setup, files: Files) -> Project:
    return load(setup, dict(files))


def _play_far_off(trial: Trial, files: Files) -> Outcome:
    """The files travel with the trial, so an edit during a rehearsal changes nothing."""
    with _ONE_AT_A_TIME:
        return play_trial(_project(trial.setup, files), trial)


def _take_a_back_seat() -> None:
    """Ctrl-C and standard output are for the process that hired this one."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    sys.stdout = sys.stderr


class Workers:
    """After Ctrl-C, `interrupted` is set, and nothing more is played."""

    def __init__(self, executor: Executor | None, width: int) -> None:
        self._executor, self._width = executor, width
        self.interrupted = False

    def play(
        self, project: Project, trials: Sequence[Trial], done: Callable[[], None]
    ) -> dict[int, Outcome]:
        """The outcome of each trial that was played, by its place in the list, in that order."""
        outcomes: dict[int, Outcome] = {}
        try:
            for index, outcome in () if self.interrupted else self._as_played(project, trials):
                outcomes[index] = outcome
                done()
        except KeyboardInterrupt:
            self.interrupted = True
        return dict(sorted(outcomes.items()))

    def _as_played(
        self, project: Project, trials: Sequence[Trial]
    ) -> Iterator[tuple[int, Outcome]]:
        if self._executor is None:
            yield from enumerate(play_trial(project, trial) for trial in trials)
            return
        files, waiting = tuple(project.files.items()), list(enumerate(trials))[::-1]
        running: dict[Future[Outcome], int] = {}
        while waiting or running:
            # Only a few are handed out ahead, so that Ctrl-C has little to wait for.
            while waiting and len(running) < 2 * self._width:
                index, trial = waiting.pop()
                running[self._executor.submit(_play_far_off, trial, files)] = index
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                yield running.pop(future), future.result()


@contextmanager
def hire(jobs: int, cluster: str | None = None) -> Iterator[Workers]:
    """Workers on a cluster if its address is given, and otherwise `jobs` of them here."""
    if cluster:
        with _connect(cluster) as (executor, width):
            yield Workers(executor, width)
    elif jobs == 1:
        yield Workers(None, 1)
    else:
        pool = ProcessPoolExecutor(jobs, get_context("spawn"), _take_a_back_seat)
        try:
            yield Workers(pool, jobs)
        finally:
            pool.shutdown(cancel_futures=True)


@contextmanager
def _connect(address: str) -> Iterator[tuple[Executor, int]]:
    where = Where("--cluster")
    try:
        from distributed import Client
    except ImportError:
        raise refuse(where, "needs Dask", "Install matchtree with its 'cluster' extra.") from None
    try:
        client = Client(address, timeout=CONNECT_TIMEOUT, set_as_default=False)
    except (OSError, ValueError) as error:
        hint = "Give the address that 'dask scheduler' prints."
        raise refuse(where, f"cannot reach {address}: {error}", hint) from None
    with client:
        if not (width := sum(client.nthreads().values())):
            raise refuse(where, f"{address} has no workers", "Start one with 'dask worker'.")
        yield client.get_executor(pure=False), width
