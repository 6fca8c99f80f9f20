"""A circuit's values and gradients in doubles, for NumPy arrays. NumPy is imported only here, and on first use."""

from typing import Any, TypeAlias

from . import _native
from .errors import ArgumentError

# A call to Rust takes about this many edges times rows, so that an interrupt is seen in between.
_BLOCK_WORK = 1 << 28
_LEAST_BLOCK = 16
#: A NumPy array, or a pair of them. The package does not depend on NumPy, and so not on its types.
Arrays: TypeAlias = Any


def evaluate(
    circuit: _native.FloatCircuit, sizes: tuple[int, int, int], p: object, gradient: bool, log: bool
) -> Arrays:
    import numpy as np

    given, (variables, _, edges) = np.ascontiguousarray(p, dtype=np.float64), sizes
    weights = given[np.newaxis] if given.ndim == 1 else given
    if weights.shape[1:] not in ((variables,), (variables, 2)):
        expected = f"({variables},), (rows, {variables}) or (rows, {variables}, 2)"
        raise ArgumentError(f"expected weights of shape {expected}, found {given.shape}")
    values, slopes = np.empty(len(weights)), np.empty(weights.shape) if gradient else None
    block = max(_LEAST_BLOCK, _BLOCK_WORK // (edges + variables + 1))
    for start in range(0, len(weights), block):
        rows = slice(start, start + block)
        circuit.evaluate(weights[rows], values[rows], None if slopes is None else slopes[rows], log)
    results = values[0] if given.ndim == 1 else values
    return results if slopes is None else (results, slopes.reshape(given.shape))
