"""The pattern of a symmetric matrix of 6 x 6 node blocks, analysed once for all its values."""

from __future__ import annotations

import functools
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from shellfe._arrays import Bools, Floats, Ints
from shellfe._compiled.jit import kernel
from shellfe._compiled.threads import in_slices
from shellfe.linalg.blocks import multiply_block, multiply_transposed
from shellfe.linalg.graph import Graph, ranks_of
from shellfe.linalg.layout import Layout, lay_out
from shellfe.linalg.ordering import Grid, candidate_orders, grid_of
from shellfe.linalg.tree import Tree, build_tree

if TYPE_CHECKING:
    from scipy.sparse import csc_array

_KEPT = 4


@dataclass(frozen=True, eq=False, repr=False)
class Pattern:
    """Where the blocks of a matrix are stored, and how it is factorised.

    A matrix is its ``values``, of shape (slots, 6, 6). Slot s couples node ``rows[s]`` to node
    ``columns[s]``. Each pair of nodes has one slot, and node i's own full block is in slot
    ``diagonal[i]``. Vectors are flat, with six numbers for each node.
    """

    rows: Ints
    columns: Ints
    diagonal: Ints
    tree: Tree
    layout: Layout

    @property
    def slots(self) -> int:
        """The number of stored blocks."""
        return len(self.rows)

    @property
    def unknowns(self) -> int:
        """The length of a vector."""
        return 6 * len(self.diagonal)

    @property
    def flops(self) -> int:
        """Multiplications and additions in one factorisation."""
        return int(self.tree.front_flops.sum())

    @functools.cached_property
    def _keys(self) -> tuple[Ints, Ints]:
        """Each node's turn, and a rising number for each slot."""
        turns = ranks_of(self.tree.order)
        return turns, turns[self.rows] * len(turns) + turns[self.columns]

    def locate(self, rows: Ints, columns: Ints) -> tuple[Ints, Bools]:
        """The slots of these pairs of nodes, and whether each holds the transposed block."""
        turns, keys = self._keys
        first, second = turns[rows], turns[columns]
        wanted = np.minimum(first, second) * len(turns) + np.maximum(first, second)
        slots = np.searchsorted(keys, wanted)
        if (keys[slots] != wanted).any():
            raise KeyError("a pair of nodes is not in the pattern")
        return slots, first > second

    def checked(self, values: Floats) -> Floats:
        """The values as the kernels need them, which do not check their bounds."""
        if values.shape != (self.slots, 6, 6):
            raise ValueError(f"expected values of shape {(self.slots, 6, 6)}, not {values.shape}")
        return np.require(values, np.float64, ["C", "W"])

    def multiply(self, values: Floats, vector: Floats, threads: int = 1) -> Floats:
        """The matrix times a vector. It is summed in two halves, however many threads there are."""
        halves, values = np.zeros((2, self.unknowns)), self.checked(values)
        flat = np.require(vector, np.float64, ["C", "W"]).reshape(self.unknowns)

        def add(chosen: slice) -> None:
            for half in range(2)[chosen]:
                own = slice(self.slots * half // 2, self.slots * (half + 1) // 2)
                _multiply(self.rows[own], self.columns[own], values[own], flat, halves[half])

        in_slices(add, 2, min(threads, 2))
        product: Floats = halves[0] + halves[1]
        return product

    def to_scipy(self, values: Floats) -> csc_array:
        """The whole matrix, with both its triangles."""
        from scipy.sparse import coo_array

        within = np.arange(6)
        rows = np.broadcast_to(6 * self.rows[:, None, None] + within[:, None], values.shape)
        columns = np.broadcast_to(6 * self.columns[:, None, None] + within, values.shape)
        mirrored = self.rows != self.columns

        def both(stored: NDArray[Any], mirror: NDArray[Any]) -> NDArray[Any]:
            return np.concatenate([stored, mirror[mirrored]]).ravel()

        entries = both(values, values), (both(rows, columns), both(columns, rows))
        return coo_array(entries, shape=(self.unknowns, self.unknowns)).tocsc()


def analyse(pairs: Ints, coordinates: Floats) -> Pattern:
    """Order the nodes and lay out the factor, given the (k, 2) pairs of nodes that are coupled.

    Recent work is remembered, so that a mesh with other imperfections costs little.
    """
    size = len(coordinates)
    pairs = np.asarray(pairs, dtype=np.int64).reshape(-1, 2)
    if pairs.size and not 0 <= pairs.min() <= pairs.max() < size:
        raise ValueError(f"a pair names a node outside 0 to {size - 1}")
    graph = _graph(pairs.tobytes(), size)
    return _analysed(graph, grid_of(graph, coordinates))


@functools.lru_cache(maxsize=_KEPT)
def _graph(pairs: bytes, size: int) -> Graph:
    first, second = np.frombuffer(pairs, np.int64).reshape(-1, 2).T
    return Graph.from_pairs(first, second, size)


@functools.lru_cache(maxsize=_KEPT)
def _analysed(graph: Graph, grid: Grid | None) -> Pattern:
    trees = (build_tree(graph, order) for order in candidate_orders(graph, grid))
    tree = min(trees, key=lambda tree: int(tree.front_flops.sum()))
    size, turns = graph.size, ranks_of(tree.order)
    tails, heads = turns[graph.tails], turns[graph.heads]
    own = turns * (size + 1)
    keys = np.sort(np.concatenate([own, (tails * size + heads)[tails < heads]]))
    row_turns, column_turns = np.divmod(keys, size)
    return Pattern(
        rows=tree.order[row_turns],
        columns=tree.order[column_turns],
        diagonal=np.searchsorted(keys, own),
        tree=tree,
        layout=lay_out(tree, graph, row_turns, column_turns),
    )


@kernel
def _multiply(rows: Ints, columns: Ints, values: Floats, vector: Floats, product: Floats) -> None:
    for slot in range(len(rows)):
        row, column = 6 * rows[slot], 6 * columns[slot]
        multiply_transposed((product, column), (values, 36 * slot), (vector, row))
        if row != column:
            multiply_block((product, row), (values, 36 * slot), (vector, column))
