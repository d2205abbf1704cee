"""Trees from one format, script or scheme of annotation to another."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial

from pgsolver.errors import PgsolverError, suggestion
from pgsolver.formats.output import PathLike, text_output
from pgsolver.formats.treebanks.atb_pos import with_arabic_script
from pgsolver.formats.treebanks.writing import Rendered, render_sentences, write_rendered
from pgsolver.tasks.corpus import Trees, sentences_of
from pgsolver.tasks.schemes import Conversion, ConversionCounts, conversion_of
from pgsolver.tasks.workers.dispatch import Jobs, map_batches
from pgsolver.trees.buckwalter import SCRIPTS, transliterate
from pgsolver.trees.labels.tagset import Tagset
from pgsolver.trees.sentence import Sentence


def convert(
    trees: Trees,
    output: PathLike,
    *,
    to: str | None = None,
    script: str | None = None,
    pos_files: Iterable[PathLike] = (),
    encoding: str | None = None,
    jobs: Jobs = 1,
    scheme: PathLike | None = None,
    features: bool = False,
    tagset: PathLike | Tagset | None = None,
) -> int:
    """Write trees in a format, by default brackets, and return how many there were.

    `pos_files` are the Arabic Treebank's, in `encoding`, and give the words their Arabic script as it was typed.
    `script` then transliterates the words: "arabic", "buckwalter" or "bare".
    A `scheme` converts the trees first: "atb" makes phrase structure of Arabic dependency trees, with each word's lemma
    and `features` if those are asked for; "dependencies" goes the other way, by the head rules of the `tagset`, and
    writes CoNLL-U by default. It may also be the path of a scheme.
    """
    if script is not None and script not in SCRIPTS:
        raise PgsolverError(f"there is no script {script!r}; {suggestion(script, SCRIPTS)}")
    sentences = sentences_of(trees)
    if files := list(pos_files):
        sentences = with_arabic_script(sentences, files, encoding)
    conversion, counts = None, ConversionCounts()
    if scheme is not None:
        conversion, sentences = conversion_of(sentences, scheme, tagset, features)
    format = to or (conversion.format if conversion else "brackets")

    def rendered() -> Iterator[Rendered]:
        for batch, own in map_batches(partial(_render, format, script, conversion), sentences, jobs):
            counts.update(own)
            yield batch

    with text_output(output) as stream:
        count = write_rendered(rendered(), stream, format)
    counts.report()
    return count


def _render(
    format: str, script: str | None, conversion: Conversion | None, sentences: list[Sentence]
) -> tuple[Rendered, ConversionCounts]:
    counts = ConversionCounts()
    if conversion:
        sentences = [conversion(sentence, counts) for sentence in sentences]
    for sentence in sentences if format == "conllu" else ():
        counts.add("headless", sentence.dependencies is None and sentence.tree is not None, sentence)
    return render_sentences(format, [_in_script(own, script) for own in sentences] if script else sentences), counts


def _in_script(sentence: Sentence, script: str) -> Sentence:
    dependencies = sentence.dependencies
    if dependencies is not None:
        tokens = tuple(token._replace(form=SCRIPTS[script](token.form, token.tag)) for token in dependencies.tokens)
        dependencies = replace(dependencies, tokens=tokens)
    return replace(sentence, tree=sentence.tree and transliterate(sentence.tree, script), dependencies=dependencies)
