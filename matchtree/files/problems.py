"""How bad input is reported: where it is, what is wrong and how to mend it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from difflib import get_close_matches

MOST_CHOICES_LISTED = 12


@dataclass(frozen=True)
class Where:
    """A place in a file, counted from 1. Line 0 stands for a whole file, or an option's name."""

    file: str
    line: int = 0
    column: int = 0

    def __str__(self) -> str:
        return f"{self.file}:{self.line}:{self.column}" if self.line else self.file


@dataclass(frozen=True)
class Problem:
    """One thing wrong with the input. A warning is legal, and very likely a mistake."""

    where: Where
    message: str
    suggestion: str = ""
    is_warning: bool = False

    def __str__(self) -> str:
        text = f"{self.where}: {'warning: ' * self.is_warning}{self.message}"
        return f"{text}. {self.suggestion}" if self.suggestion else text


class Refused(ValueError):
    """The input cannot be used. `problems` holds everything found wrong with it."""

    warnings: Sequence[Problem] = ()  # found on the way

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = list(problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class Invalid(ValueError):
    """A value is wrong. If `where` is not known here, the code that catches this adds it."""

    def __init__(self, message: str, suggestion: str = "", where: Where | None = None) -> None:
        super().__init__(message)
        self.suggestion = suggestion
        self.where = where


def refuse(where: Where, message: str, suggestion: str = "") -> Refused:
    """A refusal for one problem, ready to raise."""
    return Refused(Problem(where, message, suggestion))


def suggest(word: object, choices: Iterable[str]) -> str:
    """The nearest known name, or else the names to choose from."""
    names = sorted({str(choice) for choice in choices})
    lowered = {name.lower(): name for name in names}
    if near := get_close_matches(str(word).lower(), lowered, n=1):
        return f"Did you mean '{lowered[near[0]]}'?"
    if not names:
        return "None is defined."
    more = ", ..." if len(names) > MOST_CHOICES_LISTED else "."
    return f"Choose from: {', '.join(names[:MOST_CHOICES_LISTED])}{more}"


def unknown(what: str, word: object, choices: Iterable[str]) -> Invalid:
    """The error for a name that is not among the known ones, ready to raise."""
    return Invalid(f"unknown {what} '{word}'", suggest(word, choices), getattr(word, "where", None))


class Problems:
    """Gathers problems, so that a user hears of all of them at once. Warnings are kept apart."""

    def __init__(self) -> None:
        self._found: dict[Problem, None] = {}
        self._warnings: dict[Problem, None] = {}

    def __iter__(self) -> Iterator[Problem]:
        return iter(_in_file_order(self._found))

    def __len__(self) -> int:
        return len(self._found)

    def add(self, where: Where, message: str, suggestion: str = "") -> None:
        self._found[Problem(where, message, suggestion)] = None

    def warn(self, where: Where, message: str, suggestion: str) -> None:
        """Note something that is legal and very likely a mistake. `suggestion` is the mend."""
        self._warnings[Problem(where, message, suggestion, is_warning=True)] = None

    @property
    def warnings(self) -> list[Problem]:
        return _in_file_order(self._warnings)

    def apart(self) -> Problems:
        """An empty list, for problems that may not count. Its warnings are this one's."""
        other = Problems()
        other._warnings = self._warnings
        return other

    def extend(self, problems: Iterable[Problem]) -> None:
        for problem in problems:
            (self._warnings if problem.is_warning else self._found)[problem] = None

    @contextmanager
    def at(self, where: Where) -> Iterator[None]:
        """Note what a block refuses and carry on after it. An `Invalid` is placed at `where`."""
        try:
            yield
        except Invalid as error:
            self.add(error.where or where, str(error), error.suggestion)
        except Refused as refusal:
            self.extend(refusal.problems)

    def raise_any(self) -> None:
        if self._found:
            refusal = Refused(*self)
            refusal.warnings = self.warnings
            raise refusal


def _in_file_order(problems: Iterable[Problem]) -> list[Problem]:
    return sorted(problems, key=lambda p: (p.where.file, p.where.line, p.where.column))
