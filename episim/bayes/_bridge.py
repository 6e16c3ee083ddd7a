"""Put a NumPy function inside a PyMC model."""

import functools
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pymc as pm
import pytensor.tensor as pt
from pytensor.graph import Apply, Op
from pytensor.graph.replace import _vectorize_node


class BatchCall(Op):
    """Call `predict` once for a whole batch. The second output says which draws broke."""

    def __init__(self, predict: Callable[..., Any], names: list[str], shape: tuple[int, ...]):
        self.predict, self.names, self.shape = predict, names, shape
        # Metropolis asks again for the point at which it stands, at every step.
        self.at_point = functools.lru_cache(4)(self.call)

    def make_node(self, *inputs: Any) -> Apply:
        tensors = [pt.as_tensor(value) for value in inputs]
        batch = (None,) * max(tensor.ndim for tensor in tensors)
        outputs = [pt.tensor(shape=batch + self.shape), pt.tensor(shape=batch, dtype="bool")]
        return Apply(self, tensors, outputs)

    def perform(self, node: Apply, inputs: list[np.ndarray], outputs: list[list[Any]]) -> None:
        if node.outputs[1].ndim:
            outputs[0][0], outputs[1][0] = self.call(*inputs)
        else:
            outputs[0][0], outputs[1][0] = map(np.array, self.at_point(*map(float, inputs)))

    def call(self, *inputs: Any) -> tuple[np.ndarray, np.ndarray]:
        arrays = np.broadcast_arrays(*inputs)
        batch = arrays[0].shape
        given = {name: array.flatten() for name, array in zip(self.names, arrays, strict=True)}
        values = np.asarray(self.predict(given), dtype=float)
        if values.shape != (arrays[0].size, *self.shape):
            raise ValueError(
                f"predict must return shape (draws, *{self.shape}), not {values.shape}"
            )
        broken = ~np.isfinite(values.reshape(len(values), -1).sum(axis=1))
        if broken.any():
            values = np.nan_to_num(values, nan=1, posinf=1, neginf=1)
        return values.reshape(batch + self.shape), broken.reshape(batch)


@_vectorize_node.register(BatchCall)
def _for_a_batch(op: BatchCall, node: Apply, *inputs: Any) -> Apply:
    return op.make_node(*inputs)


def bridge(
    predict: Callable[[dict[str, np.ndarray]], Any],
    unknowns: Mapping[str, Any],
    shape: int | tuple[int, ...],
) -> Any:
    """Inside `with pm.Model():`, the tensor that `predict` makes of some scalar unknowns.

    `predict` gets a batch, as {name: array}, and returns an array [draw, *shape].
    A draw for which it returns any NaN is rejected.
    """
    for name, unknown in unknowns.items():
        if pt.as_tensor(unknown).ndim:
            raise ValueError(f"{name} must be a scalar: give each unknown its own name")
    call = BatchCall(predict, list(unknowns), tuple(np.atleast_1d(shape).tolist()))
    values, broken = call(*unknowns.values())
    count = len(pm.modelcontext(None).potentials)
    pm.Potential(f"solved_{count}", pt.switch(broken, -np.inf, 0.0))
    return values
