"""Trees written back with their verdicts: in the thesis's XML, in CoNLL-U's MISC column, or in the user's own XML."""

import os
from collections.abc import Iterable
from functools import partial

from pgsolver.errors import PgsolverError
from pgsolver.formats.output import PathLike, text_output
from pgsolver.formats.treebanks import category_xml
from pgsolver.formats.treebanks.left_out import LeftOut
from pgsolver.grammar.analysis import Analysis
from pgsolver.tasks.characterize import Checker, GrammarLike, MappingLike
from pgsolver.tasks.corpus import Trees, sentences_of
from pgsolver.tasks.default_grammar import grammar_for
from pgsolver.tasks.enrichment.conllu_misc import enriched_conllu
from pgsolver.tasks.enrichment.inline import InlineCopies
from pgsolver.tasks.enrichment.thesis_xml import enriched_header, enriched_paragraph
from pgsolver.tasks.enrichment.verdicts import BATCH, Written, names_conllu
from pgsolver.tasks.workers.dispatch import Jobs


def enrich(
    trees: Trees,
    grammar: GrammarLike | None,
    output: PathLike,
    *,
    mapping: MappingLike = None,
    only_violated: bool = False,
    jobs: Jobs = 1,
    inline: bool = False,
) -> Written:
    """Write the trees with each phrase's verdicts: as XML, or as CoNLL-U if `output` ends in ``.conllu``.

    With `inline`, `trees` names XML files or folders, and each file is copied unchanged but for the added verdicts.
    For more than one file, `output` is a folder. If `grammar` is None, it takes the core grammar that fits the trees.
    """
    if inline:
        copies = InlineCopies(_paths(trees), output)
        chosen, sentences = grammar_for(copies.sentences, grammar, mapping)
        return copies.write(sentences, Checker(chosen, mapping), only_violated, jobs)
    left_out = LeftOut()
    chosen, sentences = grammar_for(sentences_of(trees, left_out.watch), grammar, mapping)
    written = write_enriched(sentences, Checker(chosen, mapping), output, only_violated, jobs)
    left_out.report()
    return written


def write_enriched(trees: Trees, checker: Checker, output: PathLike | None, only_violated: bool, jobs: Jobs) -> Written:
    """Write the trees anew, in the form that the name of `output` asks for; None is standard output."""
    as_conllu = names_conllu(output)
    render = partial(_render_batch, as_conllu, only_violated, checker.mapping is not None)
    header = "" if as_conllu else enriched_header(checker, only_violated)
    sentences = violating = 0
    with text_output(output) as stream:
        for text, written in checker.map(render, trees, jobs, BATCH):
            stream.write(header + text)
            header = ""
            sentences += written.sentences
            violating += written.violating_sentences
        stream.write(header + ("" if as_conllu else category_xml.FOOTER))
    return Written(sentences, violating)


def _render_batch(as_conllu: bool, only_violated: bool, mapped: bool, analyses: list[Analysis]) -> tuple[str, Written]:
    texts = [
        enriched_conllu(analysis, only_violated) if as_conllu else enriched_paragraph(analysis, only_violated, mapped)
        for analysis in analyses
    ]
    return "".join(texts), Written(len(analyses), sum(analysis.violates for analysis in analyses))


def _paths(trees: Trees) -> list[PathLike]:
    paths: list[PathLike] = []
    for item in trees if isinstance(trees, Iterable) and not isinstance(trees, str) else [trees]:
        if not isinstance(item, str | os.PathLike):
            raise PgsolverError(f"inline=True copies XML files, so it needs their paths, not a {type(item).__name__}")
        paths.append(item)
    return paths
