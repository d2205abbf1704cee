"""Properties over features and words, against a direct reading of their definitions."""

import random
from itertools import product

import pytest

import pgsolver
from pgsolver.formats.grammars.notation.reader import read_notation
from pgsolver.grammar.characterization import Production
from pgsolver.solver.characterize import Characterizer
from pgsolver.solver.readings import OpenPhrase, Option, ReadingModel

VALUES = {"number": ("Sing", "Plur"), "case": ("Nom", "Acc")}


def random_pattern(choose, labels):
    """Its text, and what it means."""
    feature = choose.choice(list(VALUES))
    value, negated = choose.choice(VALUES[feature]), choose.random() < 0.4
    text = f"{'|'.join(labels)}[{feature}{'!=' if negated else '='}{value}]"
    return text, lambda label, own: label in labels and (own.get(feature) == value) != negated


def random_property(choose):
    (one, is_a), (other, is_b) = (random_pattern(choose, labels) for labels in choose.sample(["ab", "c"], 2))
    template, is_violated = choose.choice(
        [
            ("{} < {}", lambda a, b, own: any(at > later for at in a for later in b)),
            ("{} => {}", lambda a, b, own: bool(a and not b)),
            ("{} >< {}", lambda a, b, own: bool(a and b)),
            ("uniqueness {}", lambda a, b, own: len(a) > 1),
            (
                "{} == {} in number",
                lambda a, b, own: any(
                    {own[x].get("number"), own[y].get("number")} == {"Sing", "Plur"} for x in a for y in b
                ),
            ),
        ]
    )

    def verdict(labels, own):
        a, b = ([at for at, label in enumerate(labels) if fits(label, own[at])] for fits in (is_a, is_b))
        return is_violated(a, b, own)

    return template.format(one, other), verdict


def random_features(choose):
    return {name: choose.choice(values) for name, values in sorted(VALUES.items()) if choose.random() < 0.8}


@pytest.mark.parametrize("seed", range(60))
def test_verdicts_and_the_choice_of_readings_equal_enumeration(seed):
    choose = random.Random(seed)
    stated = dict(random_property(choose) for _ in range(4))
    grammar = read_notation("format 2\nX {\n" + "\n".join(stated) + "\n}")
    labels = tuple(choose.choices("abc", k=choose.randint(1, 4)))
    readings = [[random_features(choose) for _ in range(choose.randint(1, 2))] for _ in labels]
    expected = [sum(verdict(labels, own) for verdict in stated.values()) for own in product(*readings)]
    productions = [
        Production("X", labels, features=tuple(tuple(each.items()) for each in own)) for own in product(*readings)
    ]
    for folding in (False, True):
        assert [
            len(each.violated) for each in Characterizer(grammar, folding=folding).characterize(productions)
        ] == expected
    options = [[Option(tuple(each.items())) for each in own] for own in readings]
    assert len(ReadingModel(grammar, {0: OpenPhrase(productions[0], range(len(labels)))}, options).best()[1]) == min(
        expected
    )


@pytest.mark.filterwarnings("ignore:the tagsets differ")
def test_a_phrase_agrees_by_its_head_words_features():
    grammar = read_notation("tagset penn\nS { NP[word=dogs] >< VP[word=barks] }")
    trees = [f"(S (NP (DT the) (NNS dogs)) (VP (VBZ {verb}) (ADVP (RB loudly))))" for verb in ("barks", "bark")]
    assert [each.violates for each in pgsolver.characterize(map(pgsolver.parse_brackets, trees), grammar)] == [
        True,
        False,
    ]


@pytest.mark.parametrize("suffix", ["pg", "xml"])
@pytest.mark.parametrize("name", ["english-ud", "french-ud", "arabic-ud"])
def test_a_shipped_grammar_is_its_models_and_is_stored_whole(tmp_path, valid_xml, examples, name, suffix):
    grammar = pgsolver.load_grammar(name)
    assert grammar == pgsolver.load_grammar(examples.parent / "grammars" / f"{name}.pgm")
    pgsolver.save_grammar(grammar, tmp_path / f"copy.{suffix}")
    assert pgsolver.load_grammar(tmp_path / f"copy.{suffix}") == grammar
    assert suffix == "pg" or valid_xml("grammar", tmp_path / "copy.xml")
