"""`parallel`, `race` and `deadline`: branches that run in the same ticks."""

from __future__ import annotations

from collections.abc import Iterator

from py_trees import composites
from py_trees.behaviour import Behaviour
from py_trees.common import ParallelPolicy, Status

from matchtree.tree.blueprint import Blueprint, needs_of_all
from matchtree.tree.nodes import FAILURE, RUNNING, SUCCESS, Group
from matchtree.tree.shapes import NODES
from matchtree.tree.site import NodeKind, Site


class Parallel(Group, composites.Parallel):
    """Unlike py_trees' own, it ticks no further child once the outcome is settled."""

    def steer(self) -> Iterator[Behaviour | Status]:
        status = SUCCESS
        for child in self.children:
            if child.status is SUCCESS:
                continue
            yield from child.tick()
            if child.status is RUNNING:
                self.current_child, status = child, RUNNING
            elif child.status is FAILURE or isinstance(self.policy, ParallelPolicy.SuccessOnOne):
                status = self.like(child)
                break
        yield status


class Deadline(Group):
    """The others have their tick even in the one in which the first child ends."""

    def steer(self) -> Iterator[Behaviour | Status]:
        for child in self.children:
            if child.status is not SUCCESS:
                yield from child.tick()
                if child.status is FAILURE:
                    yield self.like(child)
                    return
        yield self.like(self.children[0])


def separate_branches(site: Site) -> list[Blueprint]:
    """Check branches that will run together: each subsystem can have only one owner."""
    branches = site.children()
    owners: dict[str, Blueprint] = {}
    for branch in branches:
        for name in sorted(branch.outline.commands):
            if (first := owners.setdefault(name, branch)) is not branch:
                site.problems.add(
                    branch.outline.where,
                    f"two branches of this '{site.outline.kind}' command the subsystem '{name}': "
                    f"this one, and the one on line {first.outline.where.line}",
                    "Put them in a 'sequence'.",
                )
    return branches


class ParallelKind(NodeKind):
    """Children together, until all succeed or one fails."""

    kind = "parallel"
    shapes = {kind: NODES}

    @staticmethod
    def check(site: Site) -> Blueprint:
        branches, policy = separate_branches(site), ParallelPolicy.SuccessOnAll()
        return site.blueprint(
            branches,
            lambda run: Parallel("parallel", policy, [branch.build(run) for branch in branches]),
            needs_of_all(branch.requires for branch in branches),
        )


class RaceKind(NodeKind):
    """Children together, until the first one ends."""

    kind = "race"
    shapes = {kind: NODES}

    @staticmethod
    def check(site: Site) -> Blueprint:
        branches, policy = separate_branches(site), ParallelPolicy.SuccessOnOne()
        return site.blueprint(
            branches,
            lambda run: Parallel("race", policy, [branch.build(run) for branch in branches]),
            needs_of_all(branch.requires for branch in branches),
        )


class DeadlineKind(NodeKind):
    """Children together, until the first in the list ends or any fails."""

    kind = "deadline"
    gives_way = True
    shapes = {kind: NODES}

    @staticmethod
    def check(site: Site) -> Blueprint:
        branches = separate_branches(site)
        return site.blueprint(
            branches,
            lambda run: Deadline("deadline", [branch.build(run) for branch in branches]),
            needs_of_all(branch.requires for branch in branches),
        )
