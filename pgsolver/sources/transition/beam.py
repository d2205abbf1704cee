"""Beam search over configurations, compiled.

A state is a row of numbers that describes the front of the buffer, with the dependents that it has so far. `_BELOW` is
the state that describes the top of the stack, so states share their stacks. State 0 is empty, and word 0 is no word.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pgsolver.sources.jit import jit
from pgsolver.sources.transition.weights import Table

Integers = NDArray[np.int64]
Floats = NDArray[np.float32]
Templates = NDArray[np.uint32]  # (features, 5): a seed and four atoms

# What is known of a word. The last three are counts or positions, and the others are hashes.
ATTRIBUTES = ("form", "lemma", "tag", "kind", "morphology", "ending", "inflection", "next_verb", "verbs", "punctuation")
_INFLECTION, _NEXT_VERB, _VERBS, _PUNCTUATION = range(6, 10)
_SHOWN = 6

# s0 is the top of the stack and b0 the front of the buffer; a marker is a word's preposition or subordinator.
_PARTS = ("", "_first", "_left", "_left2", "_right", "_right2", "_marker", "_right_marker")
_FACTS = ("left", "left2", "right", "right2", "lefts", "rights", "left_set", "right_set", "valences")
_ITEMS = ("b0", "s0", "s1")
_OTHERS = (
    "s2",
    "b1",
    "b2",
    "b3",
    "b0_before",
    "b0_after",
    "b0_last",
    "s0_before",
    "s0_after",
    "s0_last",
    "next_verb",
    "next_verb_after",
)
_MEASURES = ("distance", "verbs_between", "punctuation_between", "agreement", "s1_agreement", "valence", "valence2")
_WORDS = (*(item + part for item in _ITEMS for part in _PARTS), *_OTHERS)
ATOMS = (
    "bias",
    *(f"{word}.{attribute}" for word in _WORDS for attribute in ATTRIBUTES[:_SHOWN]),
    *(f"{item}.{fact}" for item in _ITEMS for fact in _FACTS),
    *_MEASURES,
)
_ATOM_COUNT, _PART_COUNT, _FACT_COUNT, _WORD_COUNT = len(ATOMS), len(_PARTS), len(_FACTS), len(_WORDS)

# The columns of a state: the parts and the facts as named above, the links, and the potential from its last valence.
_WORD, _FIRST, _LEFT, _LEFT2, _RIGHT, _RIGHT2, _MARKER, _RIGHT_MARKER = range(8)
_LEFT_ARC, _LEFT2_ARC, _RIGHT_ARC, _RIGHT2_ARC, _LEFTS, _RIGHTS, _LEFT_SET, _RIGHT_SET, _BUNDLE = range(8, 17)
_BELOW, _NEXT, _PREVIOUS, _ACTION, _POTENTIAL = range(17, 22)

_MIXERS = (0x2545F4914F6CDD1D, 0x5851F42D4C957F2D, 0x369DEA0F31A53F85, 0x27BB2EE687B0B0FD)


class Inventory(NamedTuple):
    """The actions, as `Actions.table` has their `bundles`; `markers` tells the relations that mark a phrase."""

    bundles: Integers
    markers: NDArray[np.bool_]
    depth: int


class Beam(NamedTuple):
    """At most `width` states are kept at each step, and none that is more than `threshold` below the best.

    In training, `gold` (steps, 2) has the right actions and, in row i, the right local head of word i. The gold
    derivation takes the last rank, and each mistake of the others earns them `margin`.
    """

    width: int
    threshold: float
    gold: Integers = np.zeros((0, 2), np.int64)
    margin: float = 0.0


@jit
def _agreement(words: Integers, first: int, second: int) -> int:
    """For each of the inflection's four bytes: 0 if either word lacks the feature, 1 if they agree, else 2."""
    result = 0
    for shift in range(0, 32, 8):
        one, other = (words[first, _INFLECTION] >> shift) & 255, (words[second, _INFLECTION] >> shift) & 255
        result = 3 * result + (0 if one == 0 or other == 0 else 1 if one == other else 2)
    return result


@jit
def _read_atoms(states: Integers, state: int, words: Integers, atoms: Integers) -> None:
    """Fill `atoms` in the order of ATOMS."""
    top = states[state, _BELOW]
    second = states[top, _BELOW]
    b0, s0, s1, b1 = states[state, _WORD], states[top, _WORD], states[second, _WORD], states[state, _NEXT]
    others = (
        states[states[second, _BELOW], _WORD], b1, b1 + 1, b1 + 2, max(b0 - 1, 0), b0 + 1, b1 - 1,
        max(s0 - 1, 0), s0 + (s0 > 0), states[top, _NEXT] - 1, words[b1, _NEXT_VERB],
        min(words[b1, _NEXT_VERB] + 1, len(words) - 1),
    )  # fmt: skip
    items = (state, top, second)
    for index in range(_WORD_COUNT):
        item, part = divmod(index, _PART_COUNT)
        word = states[items[item], part] if item < 3 else others[index - 3 * _PART_COUNT]
        for attribute in range(_SHOWN):
            atoms[1 + index * _SHOWN + attribute] = words[word, attribute]
    atom = 1 + _WORD_COUNT * _SHOWN
    for item in items:
        for fact in range(_FACT_COUNT):
            atoms[atom] = states[item, _LEFT_ARC + fact]
            atom += 1
    distance = b0 - s0 if s0 else 0
    atoms[atom] = distance if distance < 6 else 6 if distance < 10 else 7 if distance < 20 else 8
    atoms[atom + 1] = min(words[max(b0 - 1, s0), _VERBS] - words[s0, _VERBS], 2)
    atoms[atom + 2] = min(words[max(b0 - 1, s0), _PUNCTUATION] - words[s0, _PUNCTUATION], 3)
    atoms[atom + 3] = _agreement(words, s0, b0)
    atoms[atom + 4] = _agreement(words, s1, b0)
    atoms[atom + 5] = states[state, _POTENTIAL]
    atoms[atom + 6] = states[state, _POTENTIAL + 1]


@jit
def _hash_features(atoms: Integers, templates: Templates, keys: NDArray[np.uint32]) -> None:
    """No key is 0."""
    for feature in range(len(templates)):
        mixed = (
            templates[feature, 0]
            + atoms[templates[feature, 1]] * _MIXERS[0]
            + atoms[templates[feature, 2]] * _MIXERS[1]
            + atoms[templates[feature, 3]] * _MIXERS[2]
            + atoms[templates[feature, 4]] * _MIXERS[3]
        )
        keys[feature] = max((((mixed ^ (mixed >> 32)) * _MIXERS[0]) >> 32) & 0xFFFFFFFF, 1)


@jit
def _score(
    keys: NDArray[np.uint32], slots: NDArray[np.uint32], entries: Floats, found: NDArray[np.uint32], scores: Floats
) -> None:
    """Sum the weights of each class, from a `weights.Table`.

    The first loop has no branch, so that the processor fetches all the slots at once. `found` (features, 2) is scratch.
    """
    mask = len(slots) - 1
    for index in range(len(keys)):
        found[index, 0] = slots[np.uint32(keys[index] & mask), 0]
    hits = 0
    for index in range(len(keys)):
        key, held = keys[index], found[index, 0]
        slot = np.uint32(key & mask)
        while (held != key) & (held != 0):
            slot = np.uint32((slot + 1) & mask)
            held = slots[slot, 0]
        found[hits, 0], found[hits, 1] = slots[slot, 1], slots[slot, 1] + slots[slot, 2]
        hits += held != 0
    for index in range(len(scores)):
        scores[index] = 0
    for index in range(hits):  # likewise for the entries
        entry = found[index, 0]
        scores[np.uint32(entries[entry, 0])] += entries[entry, 1]
    for index in range(hits):
        for later in range(found[index, 0] + 1, found[index, 1]):
            entry = np.uint32(later)
            scores[np.uint32(entries[entry, 0])] += entries[entry, 1]


@jit
def _add_valences(states: Integers, state: int, bundles: Integers, bundle: int) -> bool:
    """PutPotential, and the Dist transitions that follow. False if a valence has no dual or no room."""
    end = states.shape[1]
    for column in range(1, bundles.shape[1]):
        valence = bundles[bundle, column]
        if valence > 0:
            if states[state, end - 1]:
                return False
            for place in range(end - 1, _POTENTIAL, -1):
                states[state, place] = states[state, place - 1]
            states[state, _POTENTIAL] = valence
        elif valence < 0:
            dual = _POTENTIAL
            while dual < end and states[state, dual] != -valence:
                dual += 1
            if dual == end:
                return False
            for place in range(dual, end - 1):
                states[state, place] = states[state, place + 1]
            states[state, end - 1] = 0
    return True


@jit
def _advance(
    states: Integers, state: int, action: int, new: int, bundles: Integers, markers: NDArray[np.bool_]
) -> bool:
    """Write into row `new` the state after an action. False if the potential does not allow it."""
    top = states[state, _BELOW]
    right, relation = divmod(action - len(bundles), len(markers))
    for column in range(states.shape[1]):
        if column >= _NEXT:
            states[new, column] = states[state, column]
        else:
            states[new, column] = 0 if action < len(bundles) else states[top if right else state, column]
    states[new, _PREVIOUS], states[new, _ACTION] = state, action
    if action < len(bundles):
        states[new, _WORD] = states[new, _FIRST] = states[state, _NEXT]
        states[new, _NEXT] += 1
        states[new, _BELOW], states[new, _BUNDLE] = state, action
        return _add_valences(states, new, bundles, action)
    dependent = state if right else top
    word, arc = _LEFT + 2 * right, _LEFT_ARC + 2 * right
    states[new, word + 1], states[new, arc + 1] = states[new, word], states[new, arc]
    states[new, word], states[new, arc] = states[dependent, _WORD], relation + 1
    states[new, _LEFTS + right] += 1
    states[new, _LEFT_SET + right] |= 1 << (relation % 63)
    states[new, _BELOW] = states[top, _BELOW]
    if markers[relation]:
        states[new, _MARKER] = states[dependent, _WORD]
    if right:
        states[new, _RIGHT_MARKER] = states[dependent, _MARKER]
    else:
        states[new, _FIRST] = states[top, _FIRST]
    return True


@jit
def _allowed(states: Integers, state: int, move: int, size: int, bundles: Integers, relations: int) -> tuple[int, int]:
    """The range of actions that a state allows for Put (0), LocalLeft (1) or LocalRight (2)."""
    top = states[state, _BELOW]
    if move == 0:  # the last Put takes the root, so it waits for an empty stack
        return 0, len(bundles) if states[state, _NEXT] <= size else int(top == 0)
    if top == 0 or (move == 1 and states[state, _RIGHTS]):  # left dependents first, so that a tree has one derivation
        return 0, 0
    first = len(bundles) + (move - 1) * relations
    imposed = bundles[states[top if move == 1 else state, _BUNDLE], 0]
    return (first, first + relations) if imposed < 0 else (first + imposed, first + imposed + 1)


@jit
def search(
    words: Integers, templates: Templates, table: Table, inventory: Inventory, beam: Beam
) -> tuple[Integers, NDArray[np.float64], Integers]:
    """All states; their scores (steps + 1, width + 1), best first and -inf where there is none; and the rivals.

    State number ``step * (width + 1) + rank`` has that score. An action scores the weights of its own class, and those
    of its move, whose three classes follow the actions'.

    In training, a step's rival is the action that most outscores the right one in the gold state, or -1.
    """
    (slots, entries), (bundles, markers, depth), (width, threshold, gold, margin) = table, inventory, beam
    size, stride, actions = len(words) - 5, width + 1, len(bundles) + 2 * len(markers)
    states = np.zeros(((2 * size + 1) * stride, _POTENTIAL + depth), np.int64)
    totals, rivals = np.full((2 * size + 1, stride), -np.inf), np.full(2 * size, -1)
    states[0, _NEXT], totals[0, 0] = 1, 0.0
    atoms, scores = np.zeros(_ATOM_COUNT, np.int64), np.zeros(actions + 3, np.float32)
    keys, found = np.zeros(len(templates), np.uint32), np.zeros((len(templates), 2), np.uint32)
    chosen = np.zeros((stride, 2), np.int64)  # the state and the action that lead to each rank
    gold_state = 0 if len(gold) else -1
    for step in range(2 * size):
        best, spare, rival_total = totals[step + 1], (step + 1) * stride, -np.inf
        for rank in range(stride):
            state = step * stride + rank
            if totals[step, rank] == -np.inf or (rank == width and state != gold_state):
                continue
            _read_atoms(states, state, words, atoms)
            _hash_features(atoms, templates, keys)
            _score(keys, slots, entries, found, scores)
            front, top = states[state, _WORD], states[states[state, _BELOW], _WORD]
            for move in range(3):
                first, last = _allowed(states, state, move, size, bundles, len(markers))
                base = totals[step, rank] + scores[actions + move]
                if len(gold) and move and (gold[top, 1] != front if move == 1 else gold[front, 1] != top):
                    base += margin
                for action in range(first, last):
                    total = base + scores[action]
                    if state == gold_state and action == gold[step, 0]:
                        best[width] = total
                    elif state == gold_state:
                        total += margin
                    is_rival = state == gold_state and total > rival_total
                    is_kept = rank < width and total > best[width - 1] and total >= best[0] - threshold
                    if not (is_rival or is_kept):
                        continue
                    if action and not move and not _advance(states, state, action, spare, bundles, markers):
                        continue
                    if is_rival:
                        rival_total, rivals[step] = total, action
                    if is_kept:
                        _insert(best, chosen, total, state, action)
        if gold_state >= 0:
            chosen[width, 0], chosen[width, 1] = gold_state, gold[step, 0]
            if rivals[step] == gold[step, 0]:
                rivals[step] = -1
        gold_state = _build_beam(states, spare, best, chosen, threshold, bundles, markers)
    return states, totals, rivals


@jit
def _build_beam(
    states: Integers,
    first: int,
    best: NDArray[np.float64],
    chosen: Integers,
    threshold: float,
    bundles: Integers,
    markers: NDArray[np.bool_],
) -> int:
    """Write the chosen states from row `first` on. Gives the gold one, in the beam if it is there; -1 for none."""
    width, gold_state = len(best) - 1, -1
    for rank in range(width, -1, -1):
        if best[rank] == -np.inf or (rank < width and best[rank] < best[0] - threshold):
            best[rank] = -np.inf
            continue
        _advance(states, chosen[rank, 0], chosen[rank, 1], first + rank, bundles, markers)
        if best[width] > -np.inf and chosen[rank, 0] == chosen[width, 0] and chosen[rank, 1] == chosen[width, 1]:
            gold_state = first + rank
    return gold_state


@jit
def _insert(best: NDArray[np.float64], chosen: Integers, total: float, state: int, action: int) -> None:
    rank = len(best) - 2
    while rank and best[rank - 1] < total:
        best[rank], chosen[rank, 0], chosen[rank, 1] = best[rank - 1], chosen[rank - 1, 0], chosen[rank - 1, 1]
        rank -= 1
    best[rank], chosen[rank, 0], chosen[rank, 1] = total, state, action


@jit
def derivation(states: Integers, state: int, steps: int) -> Integers:
    """Shape (2, steps): the states that lead to one, and the action taken in each."""
    path = np.empty((2, steps), np.int64)
    for step in range(steps - 1, -1, -1):
        path[0, step], path[1, step] = states[state, _PREVIOUS], states[state, _ACTION]
        state = states[state, _PREVIOUS]
    return path


@jit
def feature_keys(states: Integers, path: Integers, words: Integers, templates: Templates) -> NDArray[np.uint32]:
    """Shape (path, features): the keys of some states."""
    atoms, keys = np.zeros(_ATOM_COUNT, np.int64), np.empty((len(path), len(templates)), np.uint32)
    for step in range(len(path)):
        _read_atoms(states, path[step], words, atoms)
        _hash_features(atoms, templates, keys[step])
    return keys
