"""XML files written again as they are, with the verdicts added."""

import os
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import chain, groupby
from pathlib import Path

from pgsolver.errors import PgsolverError
from pgsolver.formats.decoding import source_name
from pgsolver.formats.output import PathLike, check_writable, make_folder_for, packed_output
from pgsolver.formats.treebanks.entries import Entry
from pgsolver.formats.treebanks.folders import is_folder
from pgsolver.formats.treebanks.inline_xml import Original, Places
from pgsolver.formats.treebanks.reading import check_format, numbered_sentences, tree_files
from pgsolver.tasks.characterize import Checker
from pgsolver.tasks.enrichment.inline_elements import SentenceVerdicts, placed, render_batch
from pgsolver.tasks.enrichment.verdicts import BATCH, Written, names_conllu, setting_attributes
from pgsolver.tasks.workers.dispatch import Jobs
from pgsolver.trees.sentence import Sentence


class InlineCopies:
    """XML files, and where the enriched copy of each goes: `output` itself for one file, or else into that folder.

    Hand `sentences` to `write`. They are apart so that a caller can count them, or look ahead to choose a grammar.
    """

    def __init__(
        self,
        inputs: Sequence[PathLike],
        output: PathLike | None,
        format: str | None = None,
        encoding: str | None = None,
        skip_bad: bool = False,
    ) -> None:
        check_format(format)
        self._targets = {
            Original(path, format, encoding, in_folder): target
            for path, in_folder, target in _destinations(inputs, output, encoding)
        }
        self._unwritten: deque[tuple[Original, Places]] = deque()
        self.sentences = numbered_sentences(self._entries(), skip_bad)

    def write(self, sentences: Iterable[Sentence], checker: Checker, only_violated: bool, jobs: Jobs) -> Written:
        """Write each file, with the verdicts of `checker` in the place of any that it had."""
        render = partial(render_batch, setting_attributes(checker, only_violated), only_violated)
        count = violating = 0

        def located() -> Iterator[tuple[Original, Places, SentenceVerdicts]]:
            nonlocal count, violating
            for verdicts in chain.from_iterable(checker.map(render, sentences, jobs, BATCH)):
                count, violating = count + 1, violating + verdicts.violates
                yield *self._unwritten.popleft(), verdicts

        targets = dict(self._targets)
        for original, rows in groupby(located(), lambda row: row[0]):
            _write_file(original, (row[1:] for row in rows), targets.pop(original))
        for original, target in targets.items():  # The main file of a TIGER corpus may have no sentence.
            _write_file(original, (), target)
        return Written(count, violating)

    def _entries(self) -> Iterator[Entry]:
        for original in self._targets:
            for entry, places in original.entries():
                self._unwritten.append((original, places))
                yield entry


def _write_file(original: Original, rows: Iterable[tuple[Places, SentenceVerdicts]], target: PathLike | None) -> None:
    if target is not None:
        make_folder_for(target)
    with packed_output(target) as stream:
        # A paragraph of the thesis's XML may hold several sentences.
        for _, of_one_element in groupby(rows, lambda row: row[0].start):
            added: dict[int, list[str]] = {}
            for places, verdicts in of_one_element:
                for offset, lines in placed(verdicts, places):
                    # White space between two of our elements would be the user's.
                    earlier = added.get(offset, [""])
                    added[offset] = [*earlier[:-1], earlier[-1] + lines[0], *lines[1:]]
            stream.write(original.copy(added))
        stream.write(original.rest())


def _destinations(
    inputs: Sequence[PathLike], output: PathLike | None, encoding: str | None
) -> list[tuple[PathLike, bool, PathLike | None]]:
    """Each file, whether it was found in a folder, and where its copy goes."""
    if names_conllu(output):
        raise PgsolverError("--inline writes XML, not CoNLL-U: name an .xml file", str(output))
    folders = [path for path in inputs if is_folder(path)]
    to_folder = output not in (None, "", "-") and (str(output).endswith(("/", os.sep)) or Path(str(output)).is_dir())
    if len(inputs) == 1 and not folders and not to_folder:
        if output is not None:
            check_writable(output)
        return [(inputs[0], False, output)]
    if not output or output == "-" or (Path(output).exists() and not Path(output).is_dir()):
        raise PgsolverError("--inline writes a copy of each file, so several need a folder: name one with --output")
    found: dict[Path, tuple[PathLike, bool]] = {}
    for path in inputs:
        if path == "-":
            raise PgsolverError("standard input has no name to give its copy in a folder: enrich it alone, to a file")
        for file, name in _files_of_folder(path, output, encoding) if path in folders else [(path, Path(path).name)]:
            if (target := Path(output, name)) in found:
                raise PgsolverError(
                    f"its copy and that of {source_name(found[target][0])} would be {target}", str(file)
                )
            found[target] = file, path in folders
    return [(file, in_folder, target) for target, (file, in_folder) in found.items()]


def _files_of_folder(folder: PathLike, output: PathLike, encoding: str | None) -> Sequence[tuple[PathLike, str]]:
    """Each with its name there. The copies that an earlier run left in a subfolder are not enriched in their turn."""
    copies = Path(output).resolve()
    is_subfolder = Path(folder).resolve() in copies.parents
    files = (file for file in tree_files(folder, encoding) if not (is_subfolder and copies in file.resolve().parents))
    return [(file, str(file.relative_to(folder))) for file in files]
