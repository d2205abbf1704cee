"""Whether an XML file keeps to our schema."""

from pgsolver.errors import PgsolverError
from pgsolver.formats.output import PathLike
from pgsolver.formats.validation import Validation


def validate(path: PathLike, *, encoding: str | None = None) -> list[PgsolverError]:
    """The faults of a treebank, an enriched treebank or a grammar in XML, each with its line. A valid file has none.

    In another tool's XML, only the verdicts that were added inline are checked.
    """
    return list(Validation(path, encoding).faults())
