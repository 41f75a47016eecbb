"""The factorisation of a sparse symmetric matrix that need not be positive definite."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from shellfe._arrays import Floats, Ints
from shellfe._compiled.simd import aligned_zeros
from shellfe._compiled.threads import run_together
from shellfe.errors import AnalysisError
from shellfe.linalg.blocks import TILE, TRIANGLE
from shellfe.linalg.elimination import Memory, Pivots, eliminate
from shellfe.linalg.emitting import CHUNK
from shellfe.linalg.layout import tile_counts
from shellfe.linalg.pattern import Pattern
from shellfe.linalg.schedule import Schedule, plan
from shellfe.linalg.substitution import backward, forward
from shellfe.linalg.tree import Tree

if TYPE_CHECKING:
    from shellfe.linalg.fallback import PivotedFactor

_ROUNDING = float(np.finfo(float).eps)
_GROWTH = 1e8  # a pivot this many times its diagonal entry has cost half the digits
_SAFE_PIVOT = 1e-6
_ROUGHEST = 0.15  # the probe is one sample of the error, so leave a wide margin
_SMOOTH = 0.05  # only a smaller error shows that the next matrices are likely to pass too
_SINGLE_FLOPS = 5e7  # below this, the probe costs what single precision saves
_THREADED_FLOPS = 2e7  # below this, waking a thread takes longer than the work that it saves
_THREADED_SOLVE_FLOPS = 2e8


class SingularMatrix(AnalysisError):
    """The matrix has no inverse, or is not finite. ``unknown`` is where that showed."""

    def __init__(self, unknown: int) -> None:
        super().__init__(unknown)
        self.unknown = unknown

    def __str__(self) -> str:
        return f"the matrix is singular at unknown {self.unknown}"


class Trial(NamedTuple):
    """How single precision is tried next: on which motion, and after how many other matrices."""

    probe: Floats | None
    wait: int
    failures: int


FIRST_TRIAL = Trial(None, 0, 0)


@functools.lru_cache(maxsize=4)
def _arranged(tree: Tree, threads: int) -> tuple[Schedule, tuple[Ints, int], tuple[Ints, int]]:
    """The threads' shares, and the places of the fronts and of their vectors."""
    schedule, tiles = plan(tree, threads), tile_counts(tree)
    sizes = TILE * TILE * tiles * (tiles + 1) // 2
    return schedule, schedule.places(sizes), schedule.places(TILE * tiles)


class Factor:
    """Factorises any number of matrices of one pattern, one after another, in the same memory.

    Results do not depend on the number of threads, to the last bit.
    """

    def __init__(self, pattern: Pattern, threads: int = 1) -> None:
        self.pattern = pattern
        self.negative_pivots = 0
        """The number of negative eigenvalues of the matrix."""
        self.threads = threads if pattern.flops > _THREADED_FLOPS else 1
        self._schedule, fronts, vectors = _arranged(pattern.tree, self.threads)
        self._threaded_solve = pattern.flops > _THREADED_SOLVE_FLOPS
        self._front_places, self._front_work = fronts[0], aligned_zeros(fronts[1])
        self._vector_places, self._vector_work = vectors[0], aligned_zeros(2, vectors[1])
        self._negatives = np.empty(pattern.unknowns, np.int64)
        self._triangles = np.zeros((len(pattern.diagonal), TRIANGLE))
        self._memory = aligned_zeros(6 * CHUNK * int(pattern.layout.chunk_starts[-1]))
        self._stored: Floats | None = None
        self._diagonal = (36 * pattern.diagonal[:, None] + 7 * np.arange(6)).ravel()
        self._pivots = np.ones(pattern.unknowns)
        self._ratios: Floats = np.ones(pattern.unknowns)
        self._fallback: PivotedFactor | None = None
        self._copies = np.zeros(self._triangles.shape, np.float32)
        self.trial = FIRST_TRIAL

    @property
    def fell_back(self) -> bool:
        """Whether a bad pivot left this matrix to SuperLU."""
        return self._fallback is not None

    @property
    def weakest_pivot(self) -> tuple[int, float]:
        """The unknown whose pivot is the smallest share of its diagonal entry, and that share."""
        unknown = int(np.argmin(self._ratios))
        return unknown, float(self._ratios[unknown])

    def factorise(self, values: Floats, *, approximate: bool = False) -> None:
        """Factorise a matrix, or raise SingularMatrix.

        With ``approximate`` the factor is rounded to single precision as it is stored. The pivots
        and their count stay exact, and solves take half the time but have only about five digits.
        """
        values = self.pattern.checked(values)
        self._stored = self._fallback = None
        stored = self._memory.view(np.float32) if approximate else self._memory
        scale = np.abs(values.take(self._diagonal))
        self._eliminate(values, Pivots(self._pivots, scale, _ROUNDING, _ROUNDING), stored)
        with np.errstate(all="ignore"):
            self._ratios = np.abs(self._pivots) / scale
        self.negative_pivots = int(np.count_nonzero(self._pivots < 0))
        if not self._ratios.max() < _GROWTH:
            self._fall_back(values, stored)
        if self._ratios.min() <= _ROUNDING:
            raise SingularMatrix(self.weakest_pivot[0])
        self._stored = stored

    def factorise_quickly(self, values: Floats, rhs: Floats) -> Floats:
        """Factorise in single precision, or in double if that is too coarse, and solve for ``rhs``.

        A factor F of a matrix A has its count of negative pivots if ``inv(F) A`` changes no motion
        by as much as its own size. Rounding changes the softest motions most, and one step of
        power iteration with every matrix keeps a probe among them.
        """
        probe, wait, failures = self.trial
        if wait:
            self.trial = Trial(probe, wait - 1, failures)
        elif self.pattern.flops > _SINGLE_FLOPS:
            with np.errstate(all="ignore"):
                solution, probe, error = self._try_single(self.pattern.checked(values), rhs, probe)
            if error < _ROUGHEST and self._ratios.min() > _SAFE_PIVOT:
                self.trial = Trial(probe, 0, max(failures - (error < _SMOOTH), 0))
                return solution
            wait = 2 ** (failures + 1) - 1
            self.trial = Trial(probe if 0 < error < np.inf else None, wait, failures + 1)
        self.factorise(values, approximate=True)
        return self.solve(rhs)

    def _try_single(
        self, values: Floats, rhs: Floats, probe: Floats | None
    ) -> tuple[Floats, Floats | None, float]:
        """The solution, the next probe, and the error on this one."""
        self._fallback, self._stored = None, self._memory.view(np.float32)
        scale = np.abs(values.take(self._diagonal))
        pivots = Pivots(self._pivots, scale, _ROUNDING, _ROUNDING)
        self._eliminate(values, pivots, self._stored, np.float32)
        self.negative_pivots = int(np.count_nonzero(self._pivots < 0))
        self._ratios, weights = np.abs(self._pivots) / scale, np.sqrt(scale)
        if probe is None:
            probe = self.solve(weights * np.random.default_rng(0).standard_normal(len(rhs)))
        forces = self.pattern.multiply(values, probe, self.threads)
        solution, image = self.solve(np.array([rhs, forces]))
        image -= probe
        size, error = (np.linalg.norm(weights * vector) for vector in (probe, image))
        return solution, image / error if error else None, float(error / size)

    def solve(self, rhs: Floats, *, absolute: bool = False) -> Floats:
        """Solve for one right-hand side, or for each row of an array of them.

        With ``absolute`` every pivot counts as positive, which gives a direction of descent.
        """
        if self._stored is None:
            raise RuntimeError("no matrix has been factorised")
        if rhs.shape[-1] != self.pattern.unknowns:
            raise ValueError(f"expected {self.pattern.unknowns} unknowns, not {rhs.shape[-1]}")
        vectors = np.array(rhs, dtype=np.float64, order="C").reshape(-1, rhs.shape[-1])
        if self._fallback is not None and not absolute:
            return self._fallback.solve(vectors).reshape(rhs.shape)
        for first in range(0, len(vectors), 2):
            self._substitute(self._stored, vectors[first : first + 2], absolute)
        return vectors.reshape(rhs.shape)

    def _substitute(self, stored: Floats, vectors: Floats, absolute: bool) -> None:
        layout = self.pattern.layout
        rest = self._vector_places, self._triangles, stored, self._vector_work, vectors
        self._in_shares(lambda fronts: forward(layout, fronts, *rest), self._threaded_solve)
        forward(layout, self._schedule.trunk, *rest)
        if absolute:
            vectors[:, self._pivots < 0] *= -1
        backward(layout, self._schedule.trunk, *rest)
        self._in_shares(lambda fronts: backward(layout, fronts, *rest), self._threaded_solve)

    def _in_shares(self, task: Callable[[Ints], None], threaded: bool = True) -> None:
        if threaded and self._schedule.shares:
            run_together([functools.partial(task, share) for share in self._schedule.shares])
        else:
            for share in self._schedule.shares:
                task(share)

    def _eliminate(
        self, values: Floats, pivots: Pivots, stored: Floats, real: type = np.float64
    ) -> None:
        single = stored if stored.dtype == np.float32 else np.empty(0, np.float32)
        work: Floats = self._front_work.view(real)
        triangles = self._triangles
        copies = triangles if real is np.float64 else self._copies
        memory = Memory(work, self._negatives, triangles, copies, self._memory, single)

        def task(fronts: Ints) -> None:
            eliminate(self.pattern.layout, fronts, self._front_places, values, pivots, memory)

        self._in_shares(task)
        task(self._schedule.trunk)

    def _fall_back(self, values: Floats, stored: Floats) -> None:
        """Solve with SuperLU, and count the inertia on a matrix whose small pivots are raised."""
        from shellfe.linalg.fallback import PivotedFactor

        matrix = self.pattern.to_scipy(values)
        sums = abs(matrix).sum(axis=0)
        if (faulty := (sums == 0) | ~np.isfinite(sums)).any():
            raise SingularMatrix(int(np.argmax(faulty)))
        try:
            fallback = PivotedFactor(matrix)
        except RuntimeError:
            raise SingularMatrix(int(np.argmin(np.nan_to_num(self._ratios)))) from None
        self._eliminate(values, Pivots(self._pivots, fallback.scale, _SAFE_PIVOT, 1.0), stored)
        raised = np.flatnonzero(np.abs(self._pivots) <= _SAFE_PIVOT * fallback.scale)
        hidden = fallback.hidden_negatives(raised, (fallback.scale - self._pivots)[raised])
        self._pivots[raised] = fallback.scale[raised]
        self.negative_pivots = int(np.count_nonzero(self._pivots < 0)) + hidden
        self._ratios, self._fallback = fallback.pivot_sizes(), fallback
