"""For the tests of parallel work: corpora of short model-written sentences, and work that a worker can import."""

import multiprocessing
import os
import random
import signal
import sys
import time
from contextlib import contextmanager
from types import ModuleType

import pytest

from pgsolver.errors import PgsolverError, warn

BROKEN = "( (S (NP (DT the) (NN dog)) (VP (VBZ))))"
_NOUNS = ["dog", "cat", "owl", "fox", "hen"]


def trees(count, seed=0, flawed=0.01):
    """One tree a line. The words depend on the seed alone; `flawed` is the share that violate `teaching`."""
    words, flaws = random.Random(seed), random.Random(seed + 1)

    def noun_phrase():
        phrase = f"(DT the) (NN {words.choice(_NOUNS)})"
        return f"(NP {phrase} (PP (IN near) {noun_phrase()}))" if words.random() < 0.2 else f"(NP {phrase})"

    lines = [f"( (S {noun_phrase()} (VP (VBZ sees) {noun_phrase()})))" for _ in range(count)]
    return [line.replace("(DT", "(NNS", 1) if flaws.random() < flawed else line for line in lines]


def dependencies(count):
    rows = "1\tthe\t_\tDET\t_\t_\t2\tdet\t_\t_\n2\t{}\t_\tNOUN\t_\t_\t0\troot\t_\t_\n"
    return [f"# sent_id = s{number}\n{rows.format(_NOUNS[number % 5])}" for number in range(count)]


@contextmanager
def start_method(name):
    if name == "fork" and sys.platform != "linux":
        pytest.skip("fork is safe only on Linux")
    before = multiprocessing.get_start_method(allow_none=True)
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(sys.modules, "__main__", ModuleType("__main__"))  # or each spawned worker would import pytest
        multiprocessing.set_start_method(name, force=True)
        try:
            yield
        finally:
            multiprocessing.set_start_method(before, force=True)


def write(path, lines):
    path.parent.mkdir(exist_ok=True)
    path.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
    return path


def fussy_sum(numbers):
    """Work that warns of each multiple of 7 and refuses 50."""
    for number in numbers:
        if number == 50:
            raise PgsolverError("not fifty", "numbers", 50)
        if number % 7 == 0:
            warn(f"working on {number}")
    return sum(numbers)


def die_at_fifty(numbers):
    if 50 in numbers:
        os.kill(os.getpid(), signal.SIGKILL)
    return numbers


class Witness:
    """Work that tells which process, and which copy of itself, saw each batch. It dies once, if given a `marker`."""

    def __init__(self, marker=None):
        self.marker, self.copy = marker, None

    def __call__(self, numbers):
        self.copy = self.copy or os.urandom(8)
        if self.marker and 50 in numbers and not self.marker.exists():
            self.marker.touch()
            die_at_fifty(numbers)
        time.sleep(0.02)
        return os.getpid(), self.copy, numbers
