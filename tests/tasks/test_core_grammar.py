import random
from collections import Counter, defaultdict
from tempfile import TemporaryFile

import pytest

import pgsolver
from pgsolver import PropertyType, Tree
from pgsolver.grammar.core.census import Census, batch_of
from pgsolver.grammar.core.phrases import by_category
from pgsolver.grammar.core.significance import evidence
from pgsolver.grammar.government import government_of
from pgsolver.grammar.productions import contexts, head_finder, productions_of
from pgsolver.solver.characterize import Characterizer
from pgsolver.tasks.treebank_counts import normalised_trees
from tests.planted import planted, sentence_of


@pytest.fixture(scope="module")
def treebank():
    return planted(1500, slips=3)


@pytest.fixture(scope="module")
def core(treebank):
    return pgsolver.induce(treebank, core=True)


def formulas(grammar, *types):
    return {str(prop) for prop in grammar.properties() if not types or prop.type in types}


def test_the_planted_rules_are_found_with_their_conditions(core):
    assert formulas(core, PropertyType.AGREEMENT) == {
        "NOUN: amod ≈ head in case",
        "NOUN: amod ≈ head[number=Sing] in gender",
        "VERB: nsubj[side=before] ≈ head in number",
    }
    assert formulas(core) >= {
        "NOUN: head ≺ amod",
        "NOUN: case ≺ head",
        "VERB: head ≺ obj",
        "VERB: nsubj[side=after] ⊗ head[number=Plur]",
        "VERB: head ⊗ obj[case=Gen|Nom]",
    }
    assert not {"VERB: head ≺ nsubj", "VERB: nsubj ≺ head"} & formulas(core)


def test_slips_are_tolerated_and_are_all_that_is_flagged(treebank, core):
    scores = pgsolver.score(treebank, core)
    assert [(str(score.property), score.tally.violated) for score in scores.most_violated()] == [
        ("NOUN: amod ≈ head in case", 3)
    ]
    assert pgsolver.score(planted(300, seed=1), core).violating_phrases == 0


def test_nothing_is_said_twice_or_goes_without_saying(core):
    assert not pgsolver.check_grammar(core).implied
    assert not {"NOUN: uniqueness head", "NOUN: amod ⇒ head", "NOUN: obligation {head}"} & formulas(core)


def test_the_grammar_is_the_same_on_two_processes_and_after_saving(treebank, core, tmp_path):
    assert pgsolver.induce(treebank, core=True, jobs=2) == core
    for name in ("core.pg", "core.xml"):
        pgsolver.save_grammar(core, tmp_path / name)
        assert pgsolver.load_grammar(tmp_path / name) == core


def shuffled_children(sentences, rng):
    def shuffled(node, children):
        return Tree(node.label, rng.sample(children, len(children)), node.word, node.kind)

    return [sentence.tree.fold(shuffled) for sentence in sentences]


def shuffled_features(sentences, rng):
    pools = defaultdict(list)
    for token in (token for sentence in sentences for token in sentence.dependencies.tokens):
        pools[token.upos].append(token.features)
    for pool in pools.values():
        rng.shuffle(pool)
    return [
        sentence_of([token._replace(features=pools[token.upos].pop()) for token in sentence.dependencies.tokens])
        for sentence in sentences
    ]


def accidents(sentences, seed):
    """The order properties after shuffling the children, and the agreements after shuffling the features."""
    orders = pgsolver.induce(shuffled_children(sentences, random.Random(seed)), core=True).counts
    agreements = pgsolver.induce(shuffled_features(sentences, random.Random(seed)), core=True).counts
    return orders["linearity"] + orders["adjacency"], agreements.get("agreement", 0)


@pytest.mark.parametrize("seed", range(3))
def test_a_shuffled_treebank_shows_no_order_and_no_agreement(treebank, seed):
    assert accidents(treebank, seed) == (0, 0)


def test_nor_does_a_real_one(corpora):
    orders, agreements = accidents(list(pgsolver.read(corpora / "ud/ar_pud-train.conllu")), 0)
    assert orders <= 3
    assert agreements <= 2


@pytest.mark.parametrize(("cases", "chance", "least"), [(30, 0.5, 3.0), (200, 0.1, 4.0), (60, 0.9, 2.0)])
def test_chance_reaches_an_evidence_no_more_often_than_that_promises(cases, chance, least):
    from math import comb, exp

    passing = [violations for violations in range(cases + 1) if evidence(cases, violations, chance * cases) >= least]
    probability = sum(comb(cases, k) * chance**k * (1 - chance) ** (cases - k) for k in passing)
    assert 0 < probability <= exp(-least)


def test_a_small_treebank_is_said_to_be(cli, examples, tmp_path):
    result = cli("induce", examples / "treebank.mrg", "--core", "-o", tmp_path / "core.pg")
    assert "too small to show" in result.stderr
    with pytest.raises(pgsolver.PgsolverError, match="too small to show any property"):
        pgsolver.induce(planted(3), core=True)
    assert "--core" in cli("induce", examples / "treebank.mrg", "-o", tmp_path / "plain.pg").stderr


@pytest.mark.parametrize(
    ("path", "rules"),
    [
        (
            "ud/ar_pud-train.conllu",
            ["amod ≈ head[number=Sing] in gender", "nsubj[side=after] ⊗ head[number=Dual|Plur]"],
        ),
        ("samples/ar_padt-2016-dev.conllu", ["head ≺ amod", "nsubj[side=after] ⊗ head[number=Dual|Plur]"]),
        ("ud/fr_sequoia-ud-train.conllu", ["nsubj[has!=conj] ≈ head[verbform=Fin] in number", "det ≈ head in gender"]),
    ],
)
def test_real_treebanks_show_the_rules_of_grammar_books(corpora, path, rules):
    found = {prop.formula for prop in pgsolver.induce(corpora / path, core=True).properties()}
    assert found >= set(rules)
    assert not [formula for formula in found if formula.startswith("obj") and "≈" in formula]


SHIPPED = [("arabic-ud-core", "ud/ar_pud-dev.conllu"), ("french-core", "sequoia/dev.mrg")]


@pytest.mark.parametrize(("name", "path"), SHIPPED)
def test_the_search_counts_the_violations_that_the_solver_finds(corpora, name, path):
    grammar, sentences = pgsolver.load_grammar(name), list(pgsolver.read(corpora / path))
    sentences += [pgsolver.Sentence(tree) for tree in shuffled_children(sentences, random.Random(0))]
    solved = Counter(
        prop for analysis in pgsolver.characterize(sentences, grammar) for _, prop in analysis.violations()
    )
    with TemporaryFile() as scratch:
        census = Census(scratch)
        census.add(batch_of(grammar.view, normalised_trees(grammar.view, sentences)))
        phrases = {own.name: own for own in by_category(next(census.parts()), census.values)}
    asked = [prop for prop in grammar.properties() if not prop.members and prop.category in phrases]
    assert {prop: phrases[prop.category].record(prop)[1] for prop in asked} == {prop: solved[prop] for prop in asked}
    assert len(solved) > 40
    assert any(map(government_of, asked))


@pytest.mark.parametrize(("name", "path"), [*SHIPPED, ("english-ud", "ud/en_ewt-ud-dev.conllu")])
def test_leaving_out_the_features_that_nothing_asks_about_changes_no_verdict(corpora, name, path):
    grammar = pgsolver.load_grammar(name)
    view, solver = grammar.view, Characterizer(grammar, folding=True)
    for analysis in pgsolver.characterize(list(pgsolver.read(corpora / path))[:100], grammar):
        whole, word_of = [], head_finder(view)
        bare = productions_of(analysis.normalised, view, heads=True, features=None)
        for production, phrase in zip(bare, analysis.normalised.phrases, strict=True):
            around = contexts(phrase, range(len(phrase.children)), word_of, view, analysis.sentence)
            features = tuple((*own, *more) for own, more in zip(production.features, around, strict=True))
            whole.append(production._replace(features=features))
        assert [(own.upheld, own.violated) for own in solver.characterize(whole)] == [
            (own.upheld, own.violated) for own in analysis.characterizations
        ]


@pytest.mark.parametrize(
    ("name", "path", "most"),
    [
        ("english-core", "masc/dev", 0.015),
        ("french-core", "sequoia/dev.mrg", 0.015),
        ("arabic-ud-core", "ud/ar_pud-dev.conllu", 0.03),
        ("english-ud-core", "ud/en_ewt-ud-dev.conllu", 0.03),
        ("french-ud-core", "ud/fr_sequoia-ud-dev.conllu", 0.03),
    ],
)
def test_each_shipped_core_is_chosen_for_its_language_and_flags_few_gold_phrases(corpora, name, path, most):
    with pytest.warns(pgsolver.PgsolverWarning, match=f"shipped grammar {name},"):
        scores = pgsolver.score(corpora / path)
    assert 0 < scores.violating_phrases <= most * scores.phrases


@pytest.mark.parametrize("command", [["score"], ["score", "--by", "file"], ["enrich"], ["enrich", "--inline"], ["why"]])
def test_commands_take_the_core_grammar_and_lose_no_sentence_of_standard_input(cli, examples, command):
    text = (examples / "stanford.xml").read_text(encoding="utf-8")
    chosen, named = cli(*command, "-", input=text), cli(*command, "-", "-g", "english-core", input=text)
    assert "english-core" in chosen.stderr
    assert (chosen.exit_code, chosen.stdout) == (0, named.stdout)
    assert "DT" in chosen.stdout or command[-1] == "file"


def test_where_no_core_fits_the_error_says_how_to_induce_one(cli):
    result = cli("score", "-", input="(IP (NP-SBJ (PRO-N hann)) (VBDI kom))")
    assert result.exit_code == 2
    assert "induce TREES --core" in result.stderr
