"""What a model stores of its network, and which encoder that stands on."""

from collections.abc import Sequence
from typing import NamedTuple, Self

from pgsolver.errors import PgsolverError
from pgsolver.sources.arrays import Arrays, section, under
from pgsolver.sources.interface import Parameters
from pgsolver.sources.neural.lessons import Label

# This versions the network's layers, and the way in which words become pieces and vectors.
VERSION = 1


class EncoderName(NamedTuple):
    """`name` is a model's on the hub, or a folder. `layers` count from 1."""

    name: str
    fingerprint: str
    layers: Sequence[int]


class Heads(NamedTuple):
    encoder: EncoderName
    tags: list[Label]
    labels: list[Label]
    weights: Arrays

    def parameters(self) -> Parameters:
        values = {"version": VERSION, "encoder": self.encoder._asdict(), "tags": self.tags, "labels": self.labels}
        return Parameters({"heads": values}, under("heads", self.weights))

    @classmethod
    def from_parameters(cls, parameters: Parameters) -> Self:
        values = parameters.values["heads"]
        if not 1 <= values["version"] <= VERSION:
            cause = f"the neural model has version {values['version']}, and this pgsolver reads up to {VERSION}"
            raise PgsolverError(f"{cause}; upgrade pgsolver")
        tags, labels = ([tuple(map(str, label)) for label in values[name]] for name in ("tags", "labels"))
        name, fingerprint, layers = EncoderName(**values["encoder"])
        encoder = EncoderName(str(name), str(fingerprint), list(map(int, layers)))
        return cls(encoder, tags, labels, section("heads", parameters.arrays))
