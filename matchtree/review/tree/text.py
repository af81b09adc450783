"""A tree as text to review in a pull request, and as DOT for Graphviz."""

from __future__ import annotations

from collections.abc import Sequence
from textwrap import wrap

from matchtree.drawing.lettering import printable
from matchtree.drawing.shapes import INK, MUTED, PAPER, RULE
from matchtree.review.tree.cards import STATE_WORDS, Card
from matchtree.review.tree.picture import EDIT_SIGNS, hue_of

DOT_COLUMNS = 48
DOT_SHAPES = {
    **dict.fromkeys(("fallback", "plans"), "octagon"),
    **dict.fromkeys(("parallel", "along"), "parallelogram"),
    **dict.fromkeys(("race", "deadline"), "trapezium"),
}


def tree_text(roots: Sequence[Card], caption: Sequence[str]) -> str:
    """One line a node. No line depends on its neighbours, so a small edit gives a small diff."""
    shown = [entry for root in roots for entry in root.shown()]
    has_edits = any(card.edit for _, card in shown)
    has_states = any(card.state for _, card in shown)
    lines = [f"# {printable(line)}" for line in caption]
    for depth, card in shown:
        margin = f"{EDIT_SIGNS.get(card.edit, ''):2}" if has_edits else ""
        margin += f"{_state_word(card):8}" if has_states else ""
        words = [_heading(card), card.detail, *(f"[{remark}]" for remark in _remarks(card))]
        lines.append(margin + "|  " * depth + printable(" ".join(words)))
    return "\n".join(lines) + "\n"


def tree_dot(roots: Sequence[Card], caption: Sequence[str]) -> str:
    cards = [card for root in roots for _, card in root.shown()]
    numbers = {card.id: number for number, card in enumerate(cards)}
    lines = [
        "digraph tree {",
        f'  graph [rankdir=LR, ordering=out, nodesep=0.15, fontname="Helvetica", labelloc=t, '
        f"labeljust=l, label={_label(caption)}];",
        f'  node [shape=box, style="rounded,filled", fontname="Helvetica", fontsize=11, '
        f'fontcolor="{INK}"];',
        f'  edge [arrowhead=none, color="{MUTED}"];',
    ]
    for card in cards:
        status = " ".join(filter(None, (card.edit, _state_word(card))))
        parts = [status, _heading(card), card.detail, *_remarks(card)]
        label = _label([line for part in parts for line in wrap(part, DOT_COLUMNS)])
        ink, tint = hue_of(card) or (RULE, PAPER)
        shape = f", shape={DOT_SHAPES[card.kind]}, style=filled" if card.kind in DOT_SHAPES else ""
        look = f'color="{ink}", fillcolor="{tint}"{shape}'
        lines.append(f"  n{numbers[card.id]} [label={label}, {look}];")
        for child in card.open_children:
            active = " [penwidth=3]" if child.state == "running" else ""
            lines.append(f"  n{numbers[card.id]} -> n{numbers[child.id]}{active};")
    return "\n".join([*lines, "}\n"])


def _state_word(card: Card) -> str:
    word = STATE_WORDS.get(card.state, "")
    return word.upper() if card.state in ("running", "failure") else word


def _heading(card: Card) -> str:
    if card.plan:
        return f"{card.plan}, {card.name}: {card.kind}"
    return f"{card.name}: {card.kind}" if card.name else card.kind


def _remarks(card: Card) -> list[str]:
    remarks = [*map(str, card.guards), *card.modifiers]
    if card.was:
        remarks.append(f"was {'; '.join(card.was)}")
    if card.reason:
        remarks.append(f"why: {card.reason}")
    if card.folded:
        remarks.append(card.fold_summary)
    return remarks


def _label(lines: Sequence[str]) -> str:
    """A quoted, left-aligned label. Graphviz reads backslashes and `&name;` even inside quotes."""
    escapes = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;"})
    return '"' + "".join(printable(line).translate(escapes) + "\\l" for line in lines) + '"'
