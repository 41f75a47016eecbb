"""Lanczos iteration for ``(K + lambda G) x = 0`` about a shift.

The operator ``-inv(K + shift G) G`` has the same vectors, with the eigenvalues
``1 / (lambda - shift)``, so the modes nearest the shift converge first. It is symmetric in the
inner product of K.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from shellfe._arrays import Bools, Floats, Ints
from shellfe._compiled.threads import in_slices
from shellfe.linalg.factor import Factor, SingularMatrix
from shellfe.linalg.pattern import Pattern

_TOLERANCE = 1e-8  # on a mode's residual; its factor is then right to rounding
_EXHAUSTED = 1e-12
_NUDGE = 1e-7


class Pencil:
    """The two matrices, their factorisation at one shift, and the modes found so far."""

    def __init__(self, pattern: Pattern, factor: Factor, stiffness: Floats, geometric: Floats):
        self.pattern, self.factor = pattern, factor
        self.stiffness, self.geometric = stiffness, geometric
        self.shift = 0.0
        self.factors: Floats = np.empty(0)
        self.modes: Floats = np.empty((0, pattern.unknowns))
        self._random = np.random.default_rng(0)
        self._shifted = np.empty_like(stiffness)

    def move_to(self, shift: float) -> int:
        """Factorise at a shift, or just above a singular one, and count the factors below it."""
        try:
            self._factorise(shift)
        except SingularMatrix:
            self._factorise(shift * (1 + _NUDGE))
        return self.factor.negative_pivots

    def _factorise(self, shift: float) -> None:
        def add(slots: slice) -> None:
            shifted = np.multiply(self.geometric[slots], shift, out=self._shifted[slots])
            shifted += self.stiffness[slots]

        in_slices(add, self.pattern.slots, self.factor.threads)
        self.factor.factorise(self._shifted)
        self.shift = shift

    def multiply(self, matrix: Floats, vector: Floats) -> Floats:
        """One of the two matrices times a vector."""
        return self.pattern.multiply(matrix, vector, self.factor.threads)

    def apply(self, vector: Floats) -> Floats:
        """The operator times a vector."""
        return self.factor.solve(self.multiply(self.geometric, -vector))

    def random_vector(self) -> Floats:
        """The next of a fixed sequence of vectors that hold some of every mode, in any units."""
        diagonal = np.einsum("nii->ni", self.stiffness[self.pattern.diagonal]).ravel()
        return self.apply(self._random.standard_normal(len(diagonal)) / np.sqrt(diagonal))

    def keep(self, factors: Floats, modes: Floats) -> None:
        """Record converged modes. Later iterations stay orthogonal to them."""
        self.factors = np.concatenate([self.factors, factors])
        self.modes = np.concatenate([self.modes, modes])


@dataclass(frozen=True, eq=False)
class Estimates:
    """Ritz values as buckling factors in rising order, and their vectors in the Lanczos basis."""

    factors: Floats
    converged: Bools
    coefficients: Floats


class Lanczos:
    """One Krylov sequence at the pencil's present shift, orthogonalised in full."""

    def __init__(self, pencil: Pencil, start: Floats, most_steps: int) -> None:
        self._pencil = pencil
        self._known = len(pencil.modes)
        self._basis = np.empty((self._known + most_steps + 1, pencil.pattern.unknowns))
        self._basis[: self._known] = pencil.modes
        self._diagonal: list[float] = []
        self._couplings: list[float] = []
        self._weighted = start
        self._exhausted = False
        self._append(start.copy(), self._known, 0.0)

    @property
    def steps(self) -> int:
        """The number of solves so far."""
        return len(self._diagonal)

    @property
    def finished(self) -> bool:
        """Whether there is no room, or no direction, for another step."""
        return self._exhausted or self._known + self.steps + 1 == len(self._basis)

    def _append(self, vector: Floats, row: int, removed: float) -> float:
        """Orthonormalise a vector into the basis, and return the length that was left of it."""
        pencil, basis = self._pencil, self._basis[:row]
        for _ in range(3):
            weighted = pencil.multiply(pencil.stiffness, vector)
            overlaps, square = basis @ weighted, float(vector @ weighted)
            lost = float(overlaps @ overlaps)
            vector -= overlaps @ basis
            removed += lost
            if lost <= _TOLERANCE**2 * square:
                break
        length = max(square - lost, 0.0) ** 0.5
        self._exhausted = length <= _EXHAUSTED * removed**0.5
        if self._exhausted:
            return 0.0
        np.divide(vector, length, out=self._basis[row])
        self._weighted = weighted / length
        return float(length)

    def step(self) -> None:
        """Extend the basis by one solve."""
        row = self._known + self.steps
        vector = self._pencil.apply(self._basis[row])
        if self._couplings:
            vector -= self._couplings[-1] * self._basis[row - 1]
        own = float(vector @ self._weighted)
        vector -= own * self._basis[row]
        self._diagonal.append(own)
        removed = own**2 + sum(self._couplings[-1:]) ** 2
        self._couplings.append(self._append(vector, row + 1, removed))

    def estimates(self) -> Estimates:
        """The best approximations that the basis holds."""
        if not self.steps:
            return Estimates(np.empty(0), np.empty(0, bool), np.empty((0, 0)))
        values, vectors = np.linalg.eigh(
            np.diag(self._diagonal) + np.diag(self._couplings[:-1], -1)
        )
        finite = np.abs(values) > _EXHAUSTED * np.abs(values).max()
        values, vectors = values[finite], vectors[:, finite]
        converged = np.abs(self._couplings[-1] * vectors[-1]) <= _TOLERANCE * np.abs(values)
        factors = self._pencil.shift + 1 / values
        order = np.argsort(factors)
        return Estimates(factors[order], converged[order], vectors.T[order])

    def vectors(self, estimates: Estimates, chosen: Bools | Ints) -> Floats:
        """Some of the estimates' vectors, of unit length in K."""
        return estimates.coefficients[chosen] @ self._basis[self._known : self._known + self.steps]
