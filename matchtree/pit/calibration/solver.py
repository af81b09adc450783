"""One step of weighted least squares, for a long chain of poses with a few values beside it."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.optimize import least_squares
from scipy.sparse.linalg import LinearOperator, splu

from matchtree.pit.calibration.run import Array

PROBES = 8  # random vectors, for estimating what a fit has absorbed


class Step:
    """It works in coordinates in which every direction is equally well known.

    As they stand, some directions are a million times stiffer than others, and the sparse solver
    would need thousands of iterations where it now needs two.
    """

    def __init__(self, slopes: sparse.csr_array, weights: Array) -> None:
        self._roots = np.sqrt(weights)
        # Reversed, the values that touch every pose come last, and the factor stays sparse.
        self._slopes = (sparse.diags_array(self._roots) @ slopes).tocsc()[:, ::-1]
        in_order = {"permc_spec": "NATURAL", "diag_pivot_thresh": 0.0}
        self._normal = splu((self._slopes.T @ self._slopes).tocsc(), **in_order)
        upper = self._normal.U
        root = sparse.diags_array(abs(upper.diagonal()) ** -0.5) @ upper
        self._root = splu(root.tocsc(), **in_order)

    def take(self, residuals: Callable[[Array], Array], start: Array) -> Array:
        slopes = LinearOperator(
            self._slopes.shape,
            matvec=lambda z: self._slopes @ self._root.solve(z),
            rmatvec=lambda errors: self._root.solve(self._slopes.T @ errors, "T"),
            dtype=float,
        )

        def moved(z: Array) -> Array:
            return np.asarray(start + self._root.solve(z)[::-1])

        found = least_squares(
            lambda z: self._roots * residuals(moved(z)),
            np.zeros(len(start)),
            lambda z: slopes,
            x_scale=1e4,  # so that the first step may be a whole one
            ftol=1e-3,
            max_nfev=6,
        )
        return moved(found.x)

    def variances(self, count: int) -> Array:
        """Of the first few values."""
        picks = np.eye(self._slopes.shape[1], count)[::-1]
        return np.asarray((picks * self._normal.solve(picks)).sum(axis=0))

    def absorbed(self) -> Array:
        """The share of each residual that the fit explains away. Only means of many are sound."""
        signs = np.random.default_rng(0).choice([-1.0, 1.0], (self._slopes.shape[0], PROBES))
        return np.asarray(
            (signs * (self._slopes @ self._normal.solve(self._slopes.T @ signs))).mean(axis=1)
        )
