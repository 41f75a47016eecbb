"""The symbolic factorisation: from an order of elimination to a tree of dense fronts.

A front eliminates some nodes, its pivots, and passes what that does to its boundary nodes on to
its parent (the multifrontal method). Its nodes stand at *positions* that end on a
multiple of four, so that the ragged tile is the first, where the triangle is narrow anyway.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from shellfe._arrays import Ints
from shellfe._compiled.jit import kernel
from shellfe.linalg.cost import front_cost
from shellfe.linalg.graph import Graph, ranks_of, starts_of

_LARGE = 16  # pivots: such a front stays apart from its siblings, so that threads can share them


@dataclass(frozen=True, eq=False)
class Tree:
    """Fronts, each straight after its descendants.

    ``order`` lists the nodes as they are eliminated, and a node's index in it is its turn. Front f
    has ``pivots[f]`` consecutive turns, and ``boundaries[f]`` later ones. Roots have parent -1.
    """

    order: Ints
    pivots: Ints
    boundaries: Ints
    parents: Ints

    @property
    def front_flops(self) -> Ints:
        """Multiplications and additions in each front, counting one triangle only."""
        p, b = 6 * self.pivots, 6 * self.boundaries
        flops: Ints = p * (p * p // 3 + p * b + b * b)
        return flops

    def boundary_turns(self, graph: Graph) -> Ints:
        """The boundary of one front after another, each in rising turns."""
        starts = starts_of(self.boundaries)
        turns = np.empty(starts[-1], np.int64)
        owners = np.repeat(np.arange(len(self.pivots)), self.pivots)
        reached = owners[ranks_of(self.order)[graph.heads]]
        marks = np.full(len(self.pivots), -1)
        _list_boundaries(
            graph.starts, reached, self.order, owners, self.parents, marks, starts, turns
        )
        return turns


def build_tree(graph: Graph, order: Ints) -> Tree:
    """Group the nodes into fronts, merging a front into its parent wherever that is cheaper."""
    parents, marks = np.full(graph.size, -1), np.full(graph.size, -1)
    counts, sizes = np.zeros(graph.size, np.int64), np.ones(graph.size, np.int64)
    _eliminate(graph.starts, ranks_of(order)[graph.heads], order, parents, marks, counts)
    tops = np.arange(graph.size)
    _merge(parents, counts, np.bincount(parents + 1, minlength=graph.size + 1)[1:], sizes, tops)
    leaders = np.flatnonzero(sizes)
    fronts = (np.cumsum(sizes > 0) - 1)[tops]
    above = np.where(parents[leaders] < 0, -1, fronts[parents[leaders]])
    ranks = _postorder(above.tolist())
    listed = ranks_of(ranks)
    return Tree(
        order=order[np.argsort(ranks[fronts], kind="stable")],
        pivots=sizes[leaders][listed],
        boundaries=counts[leaders][listed],
        parents=np.where(above < 0, -1, ranks[above])[listed],
    )


def _postorder(parents: list[int]) -> Ints:
    """Each front's rank when the largest subtree goes first, which keeps few fronts waiting."""
    sizes = [1] * (len(parents) + 1)
    for front, parent in enumerate(parents):
        sizes[parent] += sizes[front]
    ranks, free = [0] * len(parents), [0] * len(sizes)
    for front in sorted(range(len(parents)), key=sizes.__getitem__, reverse=True):
        free[front] = free[parents[front]]
        free[parents[front]] += sizes[front]
        ranks[front] = free[front] + sizes[front] - 1
    return np.array(ranks)


@kernel
def _eliminate(
    starts: Ints, heads: Ints, order: Ints, parents: Ints, marks: Ints, counts: Ints
) -> None:
    """Find the elimination tree, and how many later turns each turn is coupled to."""
    for turn in range(len(order)):
        marks[turn] = turn
        for edge in range(starts[order[turn]], starts[order[turn] + 1]):
            earlier = heads[edge]
            while earlier < turn and marks[earlier] != turn:
                if parents[earlier] < 0:
                    parents[earlier] = turn
                marks[earlier] = turn
                counts[earlier] += 1
                earlier = parents[earlier]


@kernel
def _merge(parents: Ints, counts: Ints, children: Ints, sizes: Ints, tops: Ints) -> None:
    """Leave each front's number of pivots at its last turn, and that turn in ``tops``."""
    for turn in range(len(parents)):
        parent = parents[turn]
        if parent >= 0 and (children[parent] == 1 or sizes[turn] < _LARGE):
            apart = front_cost(sizes[turn], counts[turn]) + front_cost(
                sizes[parent], counts[parent]
            )
            if front_cost(sizes[turn] + sizes[parent], counts[parent]) <= apart:
                sizes[parent] += sizes[turn]
                sizes[turn] = 0
    for turn in range(len(parents) - 1, -1, -1):
        if sizes[turn] == 0:
            tops[turn] = tops[parents[turn]]


@kernel
def _list_boundaries(
    starts: Ints,
    reached: Ints,
    order: Ints,
    owners: Ints,
    parents: Ints,
    marks: Ints,
    ends: Ints,
    turns: Ints,
) -> None:
    for turn in range(len(order)):
        for edge in range(starts[order[turn]], starts[order[turn] + 1]):
            front = reached[edge]
            while front < owners[turn] and marks[front] != turn:
                marks[front] = turn
                turns[ends[front]] = turn
                ends[front] += 1
                front = parents[front]
