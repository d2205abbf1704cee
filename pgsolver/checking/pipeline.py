"""The one way from sentences to findings. Each stage gets a whole batch, so that a model can work on it at once."""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import Any, Generic, Protocol, TypeVar

from pgsolver.checking.calibration import Calibration
from pgsolver.checking.findings import Finding
from pgsolver.checking.violations import Verdict, Violation
from pgsolver.solver.readings import compatible_choice

AnyInput = TypeVar("AnyInput")
AnyVerdict = TypeVar("AnyVerdict", bound=Verdict)
AnyChange = TypeVar("AnyChange")
AnyCandidate = TypeVar("AnyCandidate", bound="Candidate[Any, Any]")
_Verdict = TypeVar("_Verdict", bound=Verdict, contravariant=True)
_Change = TypeVar("_Change", covariant=True)
_Candidate = TypeVar("_Candidate", bound="Candidate[Any, Any]", contravariant=True)


@dataclass(eq=False)
class Candidate(Generic[AnyVerdict, AnyChange]):
    """A `change` that was proposed for a sentence, with its `scores` by name and the `confidence` that they give."""

    verdict: AnyVerdict
    change: AnyChange
    scores: dict[str, float] = field(default_factory=dict, init=False)
    confidence: float = field(default=0.0, init=False)


@dataclass(frozen=True)
class Choice(Generic[AnyVerdict, AnyCandidate]):
    """One error of a sentence: the `violation` that shows it, if any, and its `candidates`, the best first."""

    verdict: AnyVerdict
    violation: Violation | None
    confidence: float
    candidates: Sequence[AnyCandidate]


class Proposer(Protocol[_Verdict, _Change]):
    """A source of one kind of repair."""

    def propose(self, verdict: _Verdict, violations: Sequence[Violation]) -> Iterable[_Change]:
        """The changes to a sentence that are worth trying, mostly in order to mend these violations."""


class Scorer(Protocol[_Candidate]):
    """A source of evidence. Its scores count once the calibration has weights for their names."""

    def score(self, candidates: Sequence[_Candidate]) -> None:
        """Add to the `scores` of each candidate."""


@dataclass
class Pipeline(ABC, Generic[AnyInput, AnyVerdict, AnyChange, AnyCandidate]):
    """A subclass says how one kind of input is read and changed, and how its errors are selected and worded."""

    proposers: Sequence[Proposer[AnyVerdict, AnyChange]]
    scorers: Sequence[Scorer[AnyCandidate]]
    calibration: Calibration

    def __call__(
        self, batch: Sequence[AnyInput]
    ) -> dict[AnyVerdict, list[tuple[Finding, Choice[AnyVerdict, AnyCandidate]]]]:
        """For each sentence in turn, its findings, each with the choice that it words."""
        verdicts = self.verdicts(batch)
        found: dict[AnyVerdict, list[tuple[Finding, Choice[AnyVerdict, AnyCandidate]]]] = {own: [] for own in verdicts}
        for choice in self.select(self.weigh(verdicts)):
            found[choice.verdict].append((self.finding(choice), choice))
        return found

    def weigh(self, verdicts: Sequence[AnyVerdict]) -> dict[AnyVerdict, list[AnyCandidate]]:
        """The candidates of each sentence, with their confidence."""
        pairs = product(verdicts, self.proposers)
        changes = [(own, change) for own, proposer in pairs for change in proposer.propose(own, own.violations)]
        return {verdict: [] for verdict in verdicts} | by_sentence(self.scored(changes))

    def scored(self, changes: Sequence[tuple[AnyVerdict, AnyChange]]) -> list[AnyCandidate]:
        """Try some changes, and have all the scorers judge those that hold up."""
        candidates = self.candidates(changes)
        for scorer in self.scorers:
            scorer.score(candidates)
        for candidate in candidates:
            candidate.confidence = self.calibration.probability(candidate.scores)
        return candidates

    @abstractmethod
    def verdicts(self, batch: Sequence[AnyInput]) -> list[AnyVerdict]:
        """What each sentence violates."""

    @abstractmethod
    def candidates(self, changes: Sequence[tuple[AnyVerdict, AnyChange]]) -> list[AnyCandidate]:
        """Make each change, and keep it if it is a repair."""

    @abstractmethod
    def select(self, candidates: dict[AnyVerdict, list[AnyCandidate]]) -> Iterable[Choice[AnyVerdict, AnyCandidate]]:
        """The errors to report."""

    @abstractmethod
    def finding(self, choice: Choice[AnyVerdict, AnyCandidate]) -> Finding:
        """An error in words, with its place and its fixes."""


def by_sentence(candidates: Iterable[AnyCandidate]) -> dict[Any, list[AnyCandidate]]:
    """The candidates under the verdicts of their sentences."""
    grouped = defaultdict(list)
    for candidate in candidates:
        grouped[candidate.verdict].append(candidate)
    return dict(grouped)


def compatible(gains: Sequence[float], claims: Iterable[Iterable[Hashable]]) -> list[int]:
    """The numbers of the repairs that together gain most. Each makes some claims, which no two may share."""
    claimants = defaultdict(list)
    for number, own in enumerate(claims):
        for claim in own:
            claimants[claim].append(number)
    clashes = [own for own in claimants.values() if len(own) > 1]
    return compatible_choice(gains, clashes) if clashes else list(range(len(gains)))
