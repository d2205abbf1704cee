"""What the forms of enriched trees have in common."""

from collections.abc import Iterable
from typing import NamedTuple

from pgsolver.formats.output import PathLike
from pgsolver.formats.records import rounded_share
from pgsolver.grammar.characterization import Characterization, Index
from pgsolver.grammar.properties import CONSTITUENCY, Property
from pgsolver.tasks.characterize import Checker

# A sentence can run to megabytes under a fine-grained grammar.
BATCH = 25


class Written(NamedTuple):
    """How many sentences were written, and how many of them violate something."""

    sentences: int
    violating_sentences: int


def names_conllu(output: PathLike | None) -> bool:
    """Whether the name of the output asks for CoNLL-U."""
    return str(output).lower().removesuffix(".gz").endswith(".conllu")


def verdicts_of(characterization: Characterization, only_violated: bool) -> list[tuple[Property, str]]:
    """The violated properties with ``-``, then the satisfied ones with ``+``."""
    verdicts = [(prop, "-") for prop in characterization.violated]
    return verdicts + ([] if only_violated else [(prop, "+") for prop in characterization.satisfied])


def members_concerned(prop: Property, children: Iterable[str]) -> str:
    """The children that are outside a constituency set, or inside an obligation set; none for other types."""
    if not prop.members:
        return ""
    return " ".join(
        child for child in dict.fromkeys(children) if (child in prop.members) != (prop.type is CONSTITUENCY)
    )


def index_attributes(index: Index) -> dict[str, str]:
    """The counts and the shares of a phrase or a sentence. No share is 1 where something is violated."""
    shares = {"satisfaction": index.plain, "weighted_satisfaction": index.weighted}
    counts = {"evaluated": str(index.evaluated), "violated": str(index.violated)}
    return counts | {name: str(rounded_share(share, 6)) for name, share in shares.items() if share is not None}


def setting_attributes(checker: Checker, only_violated: bool) -> dict[str, str]:
    """How the trees met the grammar, and which properties are listed."""
    settings = {"tagset": checker.view.tagset.name, "granularity": checker.view.granularity}
    if checker.mapping is not None:
        settings["mapping"] = checker.mapping.name
    return settings | {"properties": "violated" if only_violated else "all"}
