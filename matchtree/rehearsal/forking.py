"""Faulted matches, each forked from its twin at the moment that the fault first matters."""

from __future__ import annotations

import gc
import os
import pickle
import select
import signal
import sys
import warnings
from collections.abc import Iterator
from typing import NamedTuple

from matchtree.rehearsal.lineup import Lineup
from matchtree.rehearsal.trial import Outcome, Playing, Trial, play_trial
from matchtree.sim.faults import Fault

# Elsewhere there is no fork, or system libraries do not survive one.
CAN_FORK = sys.platform == "linux"
PATIENCE = 120.0  # s for one forked match, since a lock that another thread held could hang it


class Branch(NamedTuple):
    """A faulted match, which is the same as its twin until `time`."""

    time: float
    fault: Fault
    trial: Trial


class Branches(NamedTuple):
    """Some faulted matches of one twin, the earliest first."""

    twin: Trial
    branches: tuple[Branch, ...]


def play_branches(lineup: Lineup, job: Branches) -> Iterator[Outcome]:
    """Whatever a fork cannot give is played from its start, which also shows why it failed."""
    twin = Playing(lineup, job.twin)
    simulator, crashed = twin.match.simulator, False
    assert simulator is not None
    with twin.match.playing():
        for branch in job.branches:
            try:
                while not (crashed or twin.match.over) and simulator.next_time < branch.time:
                    twin.step()
            except Exception:
                crashed = True
            forked = None if crashed or twin.match.over else _in_a_fork(twin, branch)
            yield forked or play_trial(lineup, branch.trial)


def _in_a_fork(twin: Playing, branch: Branch) -> Outcome | None:
    reading, writing = os.pipe()
    try:
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):  # of threads
            child = os.fork()
    except OSError:
        child = -1
    if child == 0:
        _finish_and_exit(twin, branch, writing)
    os.close(writing)
    try:
        with os.fdopen(reading, "rb") as pipe:
            sent = pipe.read() if select.select([pipe], [], [], PATIENCE)[0] else b""
    finally:
        if child > 0:
            os.kill(child, signal.SIGKILL)
            os.waitpid(child, 0)
    try:
        outcome: Outcome = pickle.loads(sent)
    except (EOFError, pickle.UnpicklingError):
        return None
    return outcome


def _finish_and_exit(twin: Playing, branch: Branch, writing: int) -> None:
    try:
        gc.freeze()  # a collection would touch, and so copy, every page of the parent
        sys.stdout = sys.stderr = sys.__stderr__
        assert twin.match.simulator is not None
        twin.match.simulator.inject(branch.fault)
        twin.trial, twin.began = branch.trial, 0.0  # a new process has used no time yet
        with os.fdopen(writing, "wb") as pipe:
            pipe.write(pickle.dumps(twin.finish()))
    finally:
        os._exit(0)
