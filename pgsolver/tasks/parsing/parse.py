"""Text to trees."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain

from pgsolver.errors import PgsolverError, suggestion, warn
from pgsolver.formats.grammars.files import as_grammar
from pgsolver.grammar.grammar import Grammar
from pgsolver.plausibility.fitted import NEURAL_PROPERTY_WEIGHTS, PROPERTY_WEIGHTS
from pgsolver.sources.interface import Source
from pgsolver.sources.registry import Value
from pgsolver.tasks.characterize import GrammarLike
from pgsolver.tasks.corpus import Trees, choose_view, sentences_of
from pgsolver.tasks.ignored_patterns import warn_of_patterns
from pgsolver.tasks.parsing.demands import read_demands
from pgsolver.tasks.parsing.dependencies import DependencyParser
from pgsolver.tasks.parsing.input import Form, Item, Text, combined_items
from pgsolver.tasks.parsing.model import Model, ModelLike, as_model
from pgsolver.tasks.parsing.parses import Parse, ParseTotals
from pgsolver.tasks.parsing.phrases import PhraseParser
from pgsolver.tasks.parsing.setup import Options, SentenceParser, Setup
from pgsolver.tasks.parsing.shipped import counterpart, opening_of, shipped_for
from pgsolver.tasks.workers.dispatch import Jobs, map_batches
from pgsolver.trees.kinds import DEPENDENCIES, PHRASE_STRUCTURE, TreeKind
from pgsolver.trees.view import View

_PARSERS: dict[TreeKind, type[SentenceParser]] = {PHRASE_STRUCTURE: PhraseParser, DEPENDENCIES: DependencyParser}
_MOST = 0.6  # If more of the words are unknown, the text is hardly in the language of the model.
_UNMET_SHOWN = 10
_COMMON_TAGS = 10


def parse(
    text: str | Iterable[str] | None,
    model: ModelLike | Sequence[ModelLike] | None = None,
    *,
    grammar: GrammarLike | None = None,
    form: Form = "raw",
    split: bool = False,
    combine: Sequence[Trees] = (),
    k: int = 1,
    property_weight: float | None = None,
    hard: Iterable[str] = (),
    require: Iterable[str] = (),
    forbid: Iterable[str] = (),
    viterbi: bool = False,
    settings: Mapping[str, Value] | None = None,
    language: str | None = None,
    jobs: Jobs = 1,
    neural: bool = False,
) -> Iterator[Parse]:
    """Stream a parse of each line of `text`, a string or lines such as an open file; with `split`, of each sentence.

    `form` is "raw", "tokenized" or "tagged". `model` defaults to the shipped one for the text's language, or for
    `language`, unless there are other parsers' outputs to `combine`; with those, `text` may be None.
    A `property_weight` of 0 turns the properties off. With `neural`, a shipped model's neural counterpart is used.
    """
    if isinstance(text, os.PathLike):
        raise PgsolverError("parse takes text, not a path: give it the open file")
    lines = text.removesuffix("\n").split("\n") if isinstance(text, str) else text
    texts: Iterable[Text] | None = None if lines is None else [Text(line.rstrip("\r\n") for line in lines)]
    models = [] if model is None else [model] if isinstance(model, Model | str | os.PathLike) else model
    if not models and not combine and texts is not None:
        opening = opening_of(texts, form)
        shipped, texts = shipped_for(opening.words, language), opening.texts
        models = [shipped.dependencies if opening.is_conllu else shipped.usual]
    options = Options(k, property_weight, hard, require, forbid, viterbi)
    return Parsing([counterpart(model, neural) for model in models], grammar, combine, options, settings).run(
        texts, form, split, jobs
    )


class Parsing:
    """One run of the parser: its models, grammar and options, checked against each other; and its `tally`."""

    def __init__(
        self,
        models: Iterable[ModelLike],
        grammar: GrammarLike | None,
        combine: Sequence[Trees],
        options: Options,
        settings: Mapping[str, Value] | None = None,
    ) -> None:
        self.models = _tuned([as_model(model) for model in models], settings or {})
        self._gives = _gives(self.models, combined=bool(combine))
        _check_labels(self.models)
        self._given_grammar = None if grammar is None else as_grammar(grammar)
        self.tally = ParseTotals()
        self._outputs = [
            sentences_of(trees) for trees in ([combine] if isinstance(combine, str | os.PathLike) else combine)
        ]
        kind = self.models[0].kind.trees if self.models else PHRASE_STRUCTURE
        labels = (
            {name for model in self.models for name in model.link_labels} if options.require or options.forbid else ()
        )
        binding = self.grammar if options.hard else None
        self._demands = read_demands(binding, options.hard, options.require, options.forbid, labels, kind)
        self.parser = _PARSERS[kind](self._setup(options))
        for model in self.models:
            model.parser.prepare()

    @property
    def grammar(self) -> Grammar | None:
        """The one given, or else the first model's."""
        return self._given_grammar or (self.models[0].grammar if self.models else None)

    def run(
        self, texts: Iterable[Text] | None, form: Form, split: bool = False, jobs: Jobs = 1, *, typed: bool = False
    ) -> Iterator[Parse]:
        """Text that is being `typed` is answered line by line."""
        items = self._items(texts, form, split)
        batch = max((model.parser.batch_size for model in self.models), default=Source.batch_size)
        return self._parses(map(self._counted, items), jobs, 1 if typed else batch)

    def _parses(self, items: Iterator[Item], jobs: Jobs, batch: int) -> Iterator[Parse]:
        for result, changed in chain.from_iterable(map_batches(self.parser, items, jobs, batch)):
            self.tally.add(result, changed)
            if result.unmet and self.tally.unmet <= _UNMET_SHOWN:
                verdict = "no tree of the candidates meets" if result.proved else "no tree was found that meets"
                warn(f"{result.sentences[0].address}: {verdict} every demand; given up: {'; '.join(result.unmet)}")
            if batch == 1:
                self._warn_of_words()
            yield result
        self._warn_of_words()
        self._warn()

    def _setup(self, options: Options) -> Setup:
        is_neural = any(model.source == "neural" for model in self.models)
        usual = (NEURAL_PROPERTY_WEIGHTS if is_neural else PROPERTY_WEIGHTS)[self._gives]
        scale = usual if options.property_weight is None else options.property_weight
        grammar = self.grammar if scale or self._demands.hard else None
        seen_as = _seen_as(self.models[0], self._given_grammar) if self.models and self._given_grammar else {}
        if grammar and self._given_grammar and self._gives != "dependencies":  # Those trees are judged whole.
            warn_of_patterns(grammar.properties(), "the choice of a tree")
        return Setup(
            self.models, grammar, seen_as, self._view() if self._outputs else None, self._demands, options, scale
        )

    def _view(self) -> View:
        """The labels of the candidates."""
        if grammar := self.models[0].grammar if self.models else self.grammar:
            return replace(grammar.view, keep_empty=False)
        view, self._outputs[0] = choose_view(self._outputs[0], None)
        return view

    def _items(self, texts: Iterable[Text] | None, form: Form, split: bool) -> Iterator[Item]:
        if form not in ("raw", "tokenized", "tagged"):
            raise PgsolverError(f"text cannot be {form!r}: choose from raw, tokenized, tagged")
        if split and form != "raw":
            raise PgsolverError("only raw text can be split into sentences")
        if texts is None:
            if not self._outputs:
                raise PgsolverError("there is nothing to parse: give text, or trees to combine")
            return combined_items(None, self._outputs)
        items = self.parser.items(texts, form, split)
        return combined_items(items, self._outputs) if self._outputs else items

    def _counted(self, item: Item) -> Item:
        self.parser.count_unknown(item, self.tally)
        return item

    def _warn_of_words(self) -> None:
        """Each word is spoken of once."""
        tally = self.tally
        if tally.unknown_words > _MOST * tally.words:
            warn(
                f"the model does not know {tally.unknown_words:,} of the {tally.words:,} words, so the trees are "
                "guesses: is the text in its language and script? For a phrase-structure model, Arabic must be "
                "vocalised, or transliterated, as the treebank was"
            )
        tally.words = tally.unknown_words = 0

    def _warn(self) -> None:
        tally = self.tally
        if tally.unknown_tags:
            listed = ", ".join(tag for tag, _ in tally.unknown_tags.most_common(10))
            warn(f"the model does not know these tags, and parsed their words as if untagged: {listed}")
        if (last := self._demands.last_sentence) > (count := tally.sentences + tally.blank):
            link = "an arc" if self._gives == "dependencies" else "a bracket"
            warn(f"{link} names sentence {last}, and there are only {count:,}")


def _tuned(models: list[Model], settings: Mapping[str, Value]) -> list[Model]:
    """A setting goes to every model that has it."""
    known = {name for model in models for name in model.kind.when_parsing}
    for name in settings:
        if name not in known:
            choices = suggestion(name, known) if known else "there is none"
            when = "is fixed in training" if any(name in model.settings for model in models) else "is not a setting"
            raise PgsolverError(f"{name!r} {when}; of those for parsing, {choices}")
    tuned = []
    for model in models:
        changes = {name: value for name, value in settings.items() if name in model.kind.when_parsing}
        tuned.append(replace(model, parser=model.kind.tuned(model.parser, changes)) if changes else model)
    return tuned


def _check_labels(models: list[Model]) -> None:
    views = [model.grammar.view for model in models if len(models) > 1 and model.kind.trees is PHRASE_STRUCTURE]
    names = list(dict.fromkeys(f"tagset {view.tagset.name}, granularity {view.granularity}" for view in views))
    if len(names) > 1:
        advice = "train them with the same --tagset and --granularity"
        raise PgsolverError(f"the models have different labels ({' against '.join(names)}): {advice}")


def _seen_as(model: Model, grammar: Grammar) -> dict[str, str]:
    """The model's labels that another grammar, such as a coarser one, sees differently."""
    seen = {label: grammar.view.phrase_label(label) for label in model.categories}
    seen |= {label: grammar.view.tag_label(label) for label in model.tags}
    ours, theirs = model.kind.trees, grammar.view.kind
    unknown = [tag for tag in model.tags[:_COMMON_TAGS] if seen[tag] not in grammar.labels]
    if ours is not theirs:
        warn(f"the model gives {ours.name} trees, and the grammar is of {theirs.name} trees, so it does not fit")
    elif grammar.categories.keys().isdisjoint(seen.values()):
        warn("the grammar describes none of the model's categories, so its properties have no effect")
    elif (
        not ours.marks_heads
        and grammar.view.tagset.name != model.grammar.view.tagset.name
        and 2 * len(unknown) > _COMMON_TAGS
    ):
        warn(f"the grammar does not fit the model: it lacks the tags {', '.join(unknown)}")
    return {label: name for label, name in seen.items() if name != label}


def _gives(models: list[Model], combined: bool) -> str:
    kinds = {model.kind.gives for model in models} | ({"phrases"} if combined else set())
    if "dependencies" in kinds and len(kinds) > 1:
        raise PgsolverError("a dependency model cannot be combined with phrase structure")
    return kinds.pop() if len(kinds) == 1 else "phrases"
