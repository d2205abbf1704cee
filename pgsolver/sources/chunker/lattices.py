"""What is read off a sentence's lattice, in which the i-th arc of every path is about the i-th word."""

from collections import defaultdict
from math import exp
from typing import NamedTuple

import numpy as np

from pgsolver.sources.chunker.automata import Floats, Fst, pynini, transducer
from pgsolver.sources.chunker.patterns import Chunk


class Posteriors(NamedTuple):
    """The probability of each (place, tag symbol), and of each chunk."""

    tags: dict[tuple[int, int], float]
    chunks: dict[Chunk, float]


def word_lattice(costs: Floats) -> Fst:
    """The sentence composed with the emissions, from costs of shape (words, tags); inf rules a tag out."""
    places, tags = np.nonzero(np.isfinite(costs))
    finals = np.append(np.full(len(costs), np.inf), 0)
    return transducer(places, tags + 1, tags + 1, costs[places, tags], places + 1, finals)


def best_path(lattice: Fst) -> tuple[list[int], list[int]]:
    """The input and the output symbols of the cheapest path."""
    paths = pynini.shortestpath(lattice).paths()
    return paths.ilabels(), paths.olabels()


def posteriors(lattice: Fst, tag_count: int, continuation: int) -> Posteriors:
    """Sums over all the paths, by forward-backward."""
    summed = pynini.arcmap(lattice, map_type="to_log64").topsort()
    remaining = [float(weight) for weight in pynini.shortestdistance(summed, reverse=True)]
    tags: dict[tuple[int, int], float] = defaultdict(float)
    chunks: dict[tuple[int, int, int], float] = defaultdict(float)
    places = [0] * len(remaining)
    # For each state, the probability of passing through it, by the (kind, start) of the chunk last read or None.
    arriving: list[dict[tuple[int, int] | None, float]] = [defaultdict(float) for _ in remaining]
    arriving[summed.start()][None] = 1.0
    for state, masses in enumerate(arriving):
        place, mass, continued = places[state], sum(masses.values()), 0.0
        for arc in summed.arcs(state):
            target, output = arc.nextstate, arc.olabel
            share = exp(remaining[state] - float(arc.weight) - remaining[target])
            places[target] = place + 1
            tags[place, arc.ilabel] += mass * share
            if output == continuation:
                continued += share
                for opened, part in masses.items():
                    arriving[target][opened] += part * share
            else:
                arriving[target][(output - tag_count - 1, place) if output > tag_count else None] += mass * share
        if not continued:  # a state lies either inside a chunk or between chunks
            for opened, part in masses.items():
                if opened:
                    chunks[*opened, place] += part
    return Posteriors(tags, {Chunk(*chunk): probability for chunk, probability in chunks.items()})
