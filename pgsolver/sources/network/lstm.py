"""One bidirectional LSTM layer over sentences of one length, with its gradient.

Inside, arrays have shape (words, 2, sentences, size): the second direction reads the words in reverse.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Tensor = NDArray[np.float32]


class Layer(NamedTuple):
    """For each direction, the weights of the input gate, the forget gate, the output gate and the new content."""

    inputs: Tensor  # (2, input size, 4 * size)
    recurrent: Tensor  # (2, size, 4 * size)
    bias: Tensor  # (2, 1, 4 * size)


class Trace(NamedTuple):
    """What the gradient needs of a forward pass. `cells` and `states` begin with a step of zeros."""

    inputs: Tensor
    gates: Tensor
    cells: Tensor
    states: Tensor


def forward(layer: Layer, inputs: Tensor) -> tuple[Tensor, Trace]:
    """From (words, sentences, input size) to (words, sentences, 2 * size)."""
    (length, count, _), size = inputs.shape, layer.recurrent.shape[1]
    both = np.stack([inputs, inputs[::-1]]).reshape(2, length * count, -1)
    gates = _by_step(both @ layer.inputs + layer.bias, length)
    cells, states = np.zeros((2, length + 1, 2, count, size), np.float32)
    for step, own in enumerate(gates):
        own += states[step] @ layer.recurrent
        # A gate is (1 + tanh) / 2, which is a logistic function, so one call serves all four parts.
        np.tanh(own, out=own)
        opened = own[..., : 3 * size] * 0.5 + 0.5
        cells[step + 1] = opened[..., size : 2 * size] * cells[step] + opened[..., :size] * own[..., 3 * size :]
        np.multiply(opened[..., 2 * size :], np.tanh(cells[step + 1]), out=states[step + 1])
    return np.concatenate([states[1:, 0], states[:0:-1, 1]], axis=2), Trace(both, gates, cells, states)


def backward(layer: Layer, trace: Trace, errors: Tensor) -> tuple[Tensor, Layer]:
    """From the gradient of the outputs to those of the inputs and of the weights."""
    (length, count, _), size = errors.shape, layer.recurrent.shape[1]
    outputs = np.stack([errors[..., :size], errors[::-1, :, size:]], axis=1)
    transposed = np.ascontiguousarray(layer.recurrent.transpose(0, 2, 1))
    slopes = np.empty((2, length, count, 4 * size), np.float32)
    state, cell = np.zeros((2, 2, count, size), np.float32)
    for step in reversed(range(length)):
        own, squashed = trace.gates[step], np.tanh(trace.cells[step + 1])
        opened = own[..., : 3 * size] * 0.5 + 0.5
        state += outputs[step]
        cell += state * opened[..., 2 * size :] * (1 - squashed * squashed)
        half = 0.5 * cell
        parts = half * own[..., 3 * size :], half * trace.cells[step], 0.5 * state * squashed, cell * opened[..., :size]
        slopes[:, step] = slope = np.concatenate(parts, axis=2) * (1 - own * own)
        state, cell = slope @ transposed, cell * opened[..., size : 2 * size]
    flat = slopes.reshape(2, length * count, -1)
    before = trace.states[:-1].transpose(1, 0, 2, 3).reshape(2, length * count, size)
    of_inputs, recurrent = (each.transpose(0, 2, 1) @ flat for each in (trace.inputs, before))
    weights = Layer(of_inputs, recurrent, flat.sum(axis=1, keepdims=True))
    inputs = (flat @ layer.inputs.transpose(0, 2, 1)).reshape(2, length, count, -1)
    return inputs[0] + inputs[1, ::-1], weights


def _by_step(values: Tensor, length: int) -> Tensor:
    return np.ascontiguousarray(values.reshape(2, length, -1, values.shape[-1]).transpose(1, 0, 2, 3))
