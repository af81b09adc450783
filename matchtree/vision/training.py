"""Fitting the network to a few dozen photos, and scoring it on photos that it has not seen."""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from matchtree.files.labels import read_labels
from matchtree.files.pictures import Picture, read_picture
from matchtree.files.problems import Problems, Where, refuse
from matchtree.vision.detectors import POSITIONS, UNKNOWN
from matchtree.vision.network import HEIGHT, WIDTH, Network, inputs, thumbnail

HIDDEN_UNITS = 32
EPOCHS = 25
EXAMPLES = 400  # for each position, however few photos show it, so that none is favoured
FOLDS = 4
FEWEST_PHOTOS = 2  # of each position: one to learn from and one to hold out
MOST_SHIFT = (4, 3)  # rows and columns of a thumbnail: the robot never stands quite the same
MOST_GAIN = 0.25  # by which the light may change each colour


class Photo(NamedTuple):
    """A labelled photo at the network's size."""

    file: Path
    label: str
    small: Picture


class Trial(NamedTuple):
    """What a network said of a photo that it was not trained on."""

    file: Path
    label: str
    answer: str


class Training(NamedTuple):
    """A network fitted to every photo, and how networks fitted the same way did on unseen ones."""

    network: Network
    held_out: list[Trial]
    skipped: list[Path]  # labelled unknown, or a copy of another photo

    @property
    def right(self) -> int:
        return sum(trial.answer == trial.label for trial in self.held_out)


def train(folder: Path, seed: int = 0) -> Training:
    """Fit a network to a folder of labelled photos, with cross-validation."""
    photos, skipped = _read(folder)
    held_out = []
    for fold in folds(photos):
        unseen = {photo.file for photo in fold}
        network = fit([photo for photo in photos if photo.file not in unseen], seed)
        held_out += [Trial(file, label, network.answer(small)) for file, label, small in fold]
    return Training(fit(photos, seed), sorted(held_out), skipped)


def folds(photos: Sequence[Photo]) -> Iterator[list[Photo]]:
    """Split the photos into groups to hold out in turn, each with its share of every position.

    Photos taken one after another are near twins, and a random split would score the network on
    twins of what it learnt. So a group takes neighbours in order of name.
    """
    by_position = [[photo for photo in photos if photo.label == label] for label in POSITIONS]
    for fold in range(FOLDS):
        if group := [
            photo
            for alike in by_position
            for photo in alike[fold * len(alike) // FOLDS : (fold + 1) * len(alike) // FOLDS]
        ]:
            yield group


def fit(photos: Sequence[Photo], seed: int) -> Network:
    """Fit one network by backpropagation."""
    try:
        from sklearn.neural_network import MLPClassifier
    except ImportError:
        advice = "Install matchtree's 'learn' extra: in its folder, pip install '.[learn]'"
        raise refuse(Where("train"), "training needs scikit-learn", advice) from None
    rng = np.random.default_rng(seed)
    examples, targets = [], []
    for label, opposite in zip(POSITIONS, reversed(POSITIONS), strict=True):
        pictures = [photo.small for photo in photos if photo.label == label]
        pictures += [photo.small[:, ::-1] for photo in photos if photo.label == opposite]
        for index in rng.integers(len(pictures), size=EXAMPLES):
            examples.append(_varied(pictures[index], rng))
            targets.append([position == label for position in POSITIONS])
    for index in rng.integers(len(photos), size=EXAMPLES):
        examples.append(_varied(_without_piece(photos[index].small, rng), rng))
        targets.append([False] * len(POSITIONS))
    model = MLPClassifier(
        (HIDDEN_UNITS,), learning_rate_init=0.01, max_iter=EPOCHS, random_state=seed
    )
    with warnings.catch_warnings(action="ignore"):  # it warns that it stopped when told to
        model.fit(np.array([inputs(example) for example in examples]), np.array(targets))
    return Network(model.coefs_[0], model.intercepts_[0], model.coefs_[1], model.intercepts_[1])


def _varied(small: Picture, rng: np.random.Generator) -> Picture:
    """The same scene from a little to one side, in another light."""
    down, across = (rng.integers(-most, most + 1) for most in MOST_SHIFT)
    rows = (np.arange(HEIGHT) + down).clip(0, HEIGHT - 1)
    columns = (np.arange(WIDTH) + across).clip(0, WIDTH - 1)
    light = 1 + rng.uniform(-MOST_GAIN, MOST_GAIN, 3)
    varied: Picture = (small[rows][:, columns] * light).clip(0, 255).astype(np.uint8)
    return varied


def _without_piece(small: Picture, rng: np.random.Generator) -> Picture:
    """The same scene with its colour drained, and a warm glow such as a hand on the lens gives."""
    rows, columns = np.ogrid[:HEIGHT, :WIDTH]
    away = np.hypot(rows - rng.uniform(0, HEIGHT), columns - rng.uniform(0, WIDTH))
    glow = rng.uniform(0, 0.8) * np.exp(-((away / rng.uniform(WIDTH / 6, WIDTH / 2)) ** 2))
    grey = small.min(axis=2)
    return np.dstack((grey, grey, grey * (1 - glow))).astype(np.uint8)


def _read(folder: Path) -> tuple[list[Photo], list[Path]]:
    problems = Problems()
    photos: dict[bytes, Photo] = {}
    skipped = []
    for file, label in read_labels(folder, (*POSITIONS, UNKNOWN)).items():
        if label == UNKNOWN:
            skipped.append(file)
            continue
        with problems.at(Where(str(file))):
            small = thumbnail(read_picture(file))
            first = photos.setdefault(small.tobytes(), Photo(file, label, small))
            if first.label != label:
                problems.add(
                    Where(str(file)),
                    f"is labelled {label}, but is the same photo as {first.file.name}, "
                    f"which is labelled {first.label}",
                    "Remove one of them.",
                )
            elif first.file != file:
                skipped.append(file)
    for label in POSITIONS:
        if (count := sum(photo.label == label for photo in photos.values())) < FEWEST_PHOTOS:
            problems.add(
                Where(str(folder)),
                f"has {count} of the {FEWEST_PHOTOS} different photos needed for '{label}'",
                "Ten or more of each position is a good start.",
            )
    problems.raise_any()
    return list(photos.values()), skipped
