from collections import Counter

import pytest
from markdown_it import MarkdownIt

import pgsolver
from pgsolver.formats.grammars.notation.reader import read_notation
from pgsolver.report.descriptions import markdown_lines
from tests.planted import planted


@pytest.fixture(scope="module")
def treebank():
    return planted(1500, slips=3)


@pytest.fixture(scope="module")
def core(treebank):
    return pgsolver.induce(treebank, core=True)


@pytest.fixture(scope="module")
def description(core, treebank):
    return pgsolver.describe_grammar(core, treebank)


def statements(description):
    return {statement.text: statement for category in description.categories for statement in category.statements}


def test_the_planted_rules_are_said_in_words(description):
    assert set(statements(description)) >= {
        "An adjective (amod) comes after the noun.",
        "An adjective (amod) agrees in gender with a singular noun.",
        "A subject (nsubj) that comes before the verb agrees in number with the verb.",
        "With a subject (nsubj) that comes after the verb, the verb is singular.",
        "An object (obj) is accusative.",
    }
    assert [category.name for category in description.categories] == ["NOUN", "VERB"]


def test_a_tendency_has_its_rate_and_is_marked(description, treebank):
    tendency = statements(description)["A subject (nsubj) mostly comes after the verb."]
    before = sum(sentence.dependencies.tokens[0].relation == "nsubj" for sentence in treebank)
    assert (tendency.is_tendency, tendency.figures.cases, tendency.figures.exceptions) == (True, 1500, before)


def test_an_exception_is_real_and_has_its_address(description, treebank):
    statement = statements(description)["An adjective (amod) agrees in case with the noun."]
    sentence = treebank[statement.exception.sentence - 1]
    slip = next(token for token in sentence.dependencies.tokens if "Voc" in token.features)
    assert (statement.figures.exceptions, statement.exception.address) == (3, sentence.address)
    assert f"[{slip.form}]" in statement.exception.text
    assert statement.exception.labels[-1] == "Voc"
    assert [own.text for own in statements(description).values() if own.exception and not own.is_tendency] == [
        statement.text
    ]
    assert all(own.example for own in statements(description).values() if own.properties)


def test_every_property_is_stated_once(description, core):
    stated = [prop.key for own in statements(description).values() if not own.is_tendency for prop in own.properties]
    assert Counter(stated) == Counter(prop.key for prop in core.properties())


def test_clause_orders_are_those_of_the_trees_with_or_without_them(description, core, treebank):
    letters = {"nsubj": "S", "root": "V", "obj": "O"}
    orders = Counter("".join(letters.get(token.relation, "") for token in own.dependencies.tokens) for own in treebank)
    expected = [(name, count) for name, count in orders.most_common() if len(name) == 3]
    for found in (description, pgsolver.describe_grammar(core)):
        assert [(order.order, order.clauses) for order in found.clause_orders] == expected


def test_the_verb_of_a_phrase_structure_clause_is_the_one_with_the_object():
    question = "(SQ (VBZ Does) (NP-SBJ (PRP she)) (VP (VB sail) (NP (NNS boats)) (NP-TMP (NN today))))"
    intransitive = "(S (NP-SBJ (PRP We)) (VP (VBD sailed) (NP-TMP (NN today))))"
    trees = [pgsolver.parse_brackets(text) for text in [question, intransitive] * 10]
    [order] = pgsolver.describe_grammar("teaching", trees).clause_orders
    assert (order.order, order.clauses, order.with_nouns, order.example.text) == ("SVO", 10, 0, "[she] [sail] [boats]")


def test_other_trees_have_rates_of_their_own(core):
    found = statements(pgsolver.describe_grammar(core, planted(40, seed=2, slips=5)))
    statement = found["An adjective (amod) agrees in case with the noun."]
    assert (statement.figures.exceptions, statement.in_trees.exceptions) == (3, 5)


@pytest.mark.parametrize(
    ("name", "path"), [("french-core", "sequoia/train.mrg"), ("arabic-ud-core", "ud/ar_pud-train.conllu")]
)
def test_a_grammars_own_treebank_gives_its_own_figures(corpora, name, path):
    found = statements(pgsolver.describe_grammar(name, corpora / path, jobs=2)).values()
    assert len(found) > 50
    assert [own.text for own in found if own.in_trees] == []
    assert [own.text for own in found if own.figures and bool(own.figures.exceptions) != bool(own.exception)] == []


@pytest.mark.parametrize(
    ("tagset", "formula", "text"),
    [
        ("ud", "uniqueness aux[word!=été]", "An auxiliary (aux) other than “été” occurs only once."),
        ("ud", "head[function=conj] => cc", "A verb that is itself a conjunct (conj) needs a conjunction (cc)."),
        (
            "ud",
            "nsubj[sister!=expl] < head",
            "A subject (nsubj) comes before the verb, unless there is an expletive (expl).",
        ),
        ("ud", "aux >< head[verbform=Fin]", "With an auxiliary (aux), the verb is not finite."),
        ("ud", "aux >< head[verbform=Fin] [100, 99%]", "With an auxiliary (aux), the verb is seldom finite."),
        ("ud", "obl[function=obl:agent] +- head", "An agent (obl:agent) stands next to the verb."),
        ("ud", "head < *[has!=case]", "Any child that lacks a case marker (case) comes after the verb."),
        ("penn", "MD >< VP[pos!=VB]", "With a modal (MD), a verb phrase (VP) is headed by a bare verb (VB)."),
        ("penn", "uniqueness NP[function=SBJ]", "A subject (NP-SBJ) occurs only once."),
        ("penn", "uniqueness PP[word=of]", "A prepositional phrase (PP) that is headed by “of” occurs only once."),
        ("generic", "x < y", "x comes before y."),
    ],
)
def test_wording(tagset, formula, text):
    grammar = read_notation(f"format 3\ntagset {tagset}\nVERB {{ {formula} }}")
    assert list(statements(pgsolver.describe_grammar(grammar))) == [text]


def test_users_text_stays_text_in_markdown():
    tree = pgsolver.parse_brackets("(NP (DT <b>*a*) (NN [x]_y_))")
    lines = markdown_lines(pgsolver.describe_grammar(read_notation("NP { DT < NN }"), tree))
    page = MarkdownIt().render("\n".join(lines))
    assert "&lt;b&gt;*a*" in page
    assert "[x]_y_" in page


@pytest.mark.parametrize("name", ["teaching", "english-core", "arabic-ud", "arabic-atb", "french-sequoia"])
def test_no_block_is_empty_and_no_broken_rule_reads_100_percent(cli, cli_json, name):
    lines = cli("grammar", "describe", name).stdout.splitlines()
    depths = [len(line) - len(line.lstrip()) if line else None for line in lines]
    titles = [at for at, line in enumerate(lines) if line.strip() in ("Order", "Requirements", "Exclusions")]
    assert titles
    assert all(lines[at + 1].lstrip("\u200e").startswith("    ") and depths[at] == 2 for at in titles)
    for category in cli_json("grammar-describe", "grammar", "describe", name)["categories"]:
        assert category["statements"]
        assert all(
            own["figures"]["rate"] < 1 for own in category["statements"] if (own["figures"] or {}).get("exceptions")
        )


def test_the_command_writes_what_the_name_of_its_output_asks_for(cli, cli_json, examples, tmp_path):
    arguments = "grammar", "describe", "english-core", examples / "stanford.xml", "-c", "NP"
    assert cli(*arguments, "-o", tmp_path / "np.md").exit_code == 0
    assert (tmp_path / "np.md").read_text(encoding="utf-8") == cli(*arguments, "--markdown").stdout
    [category] = cli_json("grammar-describe", *arguments)["categories"]
    assert "[captain] [the]" in [own["exception"]["text"] for own in category["statements"] if own["exception"]]
    assert "no category 'NQ'" in cli("grammar", "describe", "english-core", "-c", "NQ").stderr


def test_show_prints_no_empty_block(cli):
    shown = cli("grammar", "show", "arabic-ud-core", "-t", "agreement").stdout
    assert "NOUN {" in shown
    assert "{\n}" not in shown
    assert cli("grammar", "show", "teaching", "-t", "dependency").stdout == ""
