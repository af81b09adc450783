"""A rehearsal as one self-contained page."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from matchtree.project.project import Project
from matchtree.rehearsal.findings import Findings
from matchtree.rehearsal.trial import Outcome
from matchtree.review.live import field_and_trees
from matchtree.review.views import page

_SCRIPT = Path(__file__).with_name("web") / "rehearsal.js"


def report(project: Project, findings: Findings, plain: Sequence[Outcome]) -> str:
    """The page's HTML."""
    title, setup = f"{project.name} rehearsed", project.setup
    worst = {run.command for run in findings.worst}
    about = [f"routine {project.routine}", *([f"event {setup.event}"] if setup.event else [])]
    data = {
        **field_and_trees(project),
        "title": title,
        "about": [*about, *setup.settings],
        "findings": findings,
        "paths": [
            {"points": each.path, "bad": each.trial.command() in worst}
            for each in plain
            if each.path
        ],
    }
    lines = [f"{findings.runs} matches, mean score {findings.mean_score:.1f}"]
    return page(title, _SCRIPT, data, [title, *lines])
