"""Trees from one format, or one script, to another."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from pgsolver.errors import PgsolverError, suggestion
from pgsolver.formats.atb_pos import with_arabic_script
from pgsolver.formats.output import PathLike, text_output
from pgsolver.formats.writing import write_sentences
from pgsolver.tasks.corpus import Trees, sentences_of
from pgsolver.trees.buckwalter import SCRIPTS, transliterate
from pgsolver.trees.sentence import Sentence


def convert(
    trees: Trees,
    output: PathLike,
    *,
    to: str = "brackets",
    script: str | None = None,
    pos_files: Iterable[PathLike] = (),
    encoding: str | None = None,
) -> int:
    """Write trees in a format, and return how many there were.

    `pos_files` are the Arabic Treebank's, in `encoding`, and give the words their Arabic script as it was typed.
    `script` then transliterates the words: "arabic", "buckwalter" or "bare".
    """
    if script is not None and script not in SCRIPTS:
        raise PgsolverError(f"there is no script {script!r}; {suggestion(script, SCRIPTS)}")
    sentences = sentences_of(trees)
    if files := list(pos_files):
        sentences = with_arabic_script(sentences, files, encoding)
    if script is not None:
        sentences = (_in_script(sentence, script) for sentence in sentences)
    with text_output(output) as stream:
        return write_sentences(sentences, stream, to)


def _in_script(sentence: Sentence, script: str) -> Sentence:
    dependencies = sentence.dependencies
    if dependencies is not None:
        tokens = tuple(token._replace(form=SCRIPTS[script](token.form, token.upos)) for token in dependencies.tokens)
        dependencies = replace(dependencies, tokens=tokens)
    return replace(sentence, tree=sentence.tree and transliterate(sentence.tree, script), dependencies=dependencies)
