import numpy as np
import pytest

from pgsolver.sources.network.lstm import Layer, backward, forward
from pgsolver.sources.network.model import layers, shapes


@pytest.mark.parametrize("seed", range(3))
def test_the_gradients_are_those_of_finite_differences(seed):
    random = np.random.default_rng(seed)
    weights = {name: random.normal(0, 0.05, size).astype(np.float32) for name, size in shapes(3, 3, 3).items()}
    layer = layers(weights)[0]
    inputs = random.normal(0, 1, (4, 2, layer[0].shape[-2])).astype(np.float32)
    outputs, trace = forward(layer, inputs)
    errors = random.normal(0, 1, outputs.shape).astype(np.float32)
    of_inputs, of_layer = backward(layer, trace, errors)
    for at, slopes in enumerate((*of_layer, of_inputs)):
        step = 0.003 * random.normal(0, 1, slopes.shape).astype(np.float32)

        def loss(sign, at=at, step=step):
            *moved, given = (each + sign * step if place == at else each for place, each in enumerate((*layer, inputs)))
            return float((forward(Layer(*moved), given)[0] * errors).sum(dtype=np.float64))

        assert (loss(1) - loss(-1)) / 2 == pytest.approx(float((slopes * step).sum()), rel=0.03, abs=1e-4)
