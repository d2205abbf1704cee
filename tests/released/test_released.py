"""What earlier releases offered and stored. Add to these files; never regenerate or remove one."""

import inspect
import json
from pathlib import Path

import pytest
from typer.main import get_command

import pgsolver
from pgsolver.cli.app import build_app

HERE = Path(__file__).parent
SURFACE = json.loads((HERE / "surface.json").read_text(encoding="utf-8"))
TREE = "(S (NP (DT The) (NN ferry)) (VP (VBD left) (NP (DT the) (NN harbour))) (. .))"


def parameters(function):
    """As a caller must write them: `name=` may be left out, and `*name` is by keyword only."""
    return [
        "*" * (each.kind is each.KEYWORD_ONLY) + each.name + "=" * (each.default is not each.empty)
        for each in inspect.signature(function).parameters.values()
    ]


def flags(command, path="pgsolver"):
    found = {
        path: sorted(flag for each in command.params for flag in (*each.opts, *each.secondary_opts) if "-" in flag)
    }
    for name, below in getattr(command, "commands", {}).items():
        found |= flags(below, f"{path} {name}")
    return found


@pytest.mark.parametrize(("name", "released"), SURFACE["functions"].items())
def test_released_calls_still_fit(name, released):
    now = parameters(getattr(pgsolver, name))
    positional = [each for each in released if not each.startswith("*")]
    # A required parameter may become optional.
    now = [given.removesuffix("=") if given.removesuffix("=") in released else given for given in now]
    assert now[: len(positional)] == positional
    assert set(released) <= set(now)
    assert all(each.endswith("=") for each in set(now) - set(released))


@pytest.mark.parametrize(("name", "released"), SURFACE["classes"].items())
def test_released_attributes_remain(name, released):
    kind = getattr(pgsolver, name)
    assert inspect.isclass(kind)
    assert set(released) <= {*dir(kind), *getattr(kind, "__dataclass_fields__", ())}


def test_released_flags_remain():
    now = flags(get_command(build_app()))
    assert {path: [flag for flag in each if flag not in now[path]] for path, each in SURFACE["flags"].items()} == {
        path: [] for path in SURFACE["flags"]
    }


@pytest.mark.parametrize(("name", "released"), SURFACE["keys"].items())
def test_released_json_keys_remain_in_their_schemas(name, released):
    keys = set()
    text = (HERE.parents[1] / f"schemas/{name}.schema.json").read_text(encoding="utf-8")
    json.loads(text, object_hook=lambda node: keys.update(node.get("properties", ())) or node)
    assert set(released) <= keys


def test_grammars_of_format_1():
    grammar = pgsolver.load_grammar(HERE / "grammar-1.pg")
    assert grammar == pgsolver.load_grammar(HERE / "grammar-1.xml")
    assert list(grammar.counts.values()) == [7, 7, 19, 16, 14, 27, 2, 12]
    assert grammar.head_counts.has_counted(grammar.view.normalise(pgsolver.parse_brackets(TREE)))
    assert pgsolver.score(pgsolver.parse_brackets(TREE), grammar).violating_phrases == 0


def test_an_enriched_treebank_of_format_1():
    first, failed, last = pgsolver.read(HERE / "enriched-1.xml")
    assert (pgsolver.to_brackets(first.tree), failed.tree) == (TREE, None)
    assert pgsolver.to_brackets(last.tree) == "( (S (NP-SBJ-1 (-NONE- *)) (VP (NP (NN R&D)) (VBD left))))"


@pytest.mark.parametrize("source", ["pcfg", "latent", "dop"])
def test_models_of_format_1(source):
    model = pgsolver.load_model(HERE / f"{source}-1.pgm")
    [parse] = pgsolver.parse("The ferry left the harbour.", model)
    assert (model.source, model.weights is not None) == (source, source == "pcfg")
    assert pgsolver.to_brackets(parse.tree) == f"(TOP {TREE})"


def test_a_chunker_of_format_1():
    pytest.importorskip("pynini")
    [parse] = pgsolver.parse("The ferry left the harbour.", HERE / "chunker-1.pgm")
    assert parse.tree.tagged() == pgsolver.parse_brackets(TREE).tagged()


def test_a_transition_parser_of_format_1():
    [parse] = pgsolver.parse("le/DET chat/NOUN noir/ADJ dort/VERB", HERE / "transition-1.pgm", form="tagged")
    assert parse.sentences[0].dependencies.heads == [2, 4, 2, 0]


def test_grammars_of_format_2():
    grammar = pgsolver.load_grammar(HERE / "grammar-2.pg")
    assert grammar == pgsolver.load_grammar(HERE / "grammar-2.xml")
    assert [str(each) for each in grammar.properties()] == [
        f"{name}: nsubj[has!=conj] ≈ head|aux[verbform=Fin] in number" for name in ("VERB", "ADJ")
    ]


def test_a_pipeline_of_version_2_with_a_checker_of_version_1():
    [explanation] = pgsolver.why_text("these cats sees this dog .", model=HERE / "transition-2.pgm")
    assert explanation.analysis.sentence.dependencies.heads == [2, 3, 0, 5, 3, 3]
    assert "these cats see this dog ." in [each.text for each in explanation.repairs]


@pytest.mark.parametrize("source", ["latent", "chunker"])
def test_sources_of_version_2(source):
    pytest.importorskip("pynini" if source == "chunker" else "numba")
    [parse] = pgsolver.parse("The ferry left the harbour.", HERE / f"{source}-2.pgm")
    assert parse.tree.tagged() == pgsolver.parse_brackets(TREE).tagged()


def test_evidence_and_findings_of_version_1():
    trees, stored = HERE / "findings-1.conllu", HERE / "findings-1.json"
    assert [each.fix.description for each in pgsolver.check(trees, model=HERE / "evidence-1.pgm")] == ["label it obj"]
    assert pgsolver.check(trees, model=HERE / "evidence-1.pgm", baseline=stored).silenced == 1
    assert len(pgsolver.fix(trees, findings=stored).applied) == 1


@pytest.mark.parametrize(
    "name",
    [
        "Analysis",
        "Category",
        "Evaluation",
        "Explanation",
        "Findings",
        "Fixes",
        "Grammar",
        "GrammarCheck",
        "Ranking",
        "Scores",
    ],
)
def test_released_tables_remain(name):
    assert parameters(getattr(pgsolver, name).to_frame) == ["self", "by="]


def test_grammars_of_format_3():
    grammar = pgsolver.load_grammar(HERE / "grammar-3.pg")
    assert grammar == pgsolver.load_grammar(HERE / "grammar-3.xml")
    assert grammar.lexicon.tags("sail") == {"NN": 2, "VB": 1}
    trees = map(pgsolver.parse_brackets, ["(NP (NN bark) (NN sail))", "(NP (NN bark) (CC and) (NN sail))"])
    assert [analysis.violates for analysis in pgsolver.characterize(trees, grammar)] == [True, False]


def test_inline_verdicts_of_version_1_are_read_past_and_replaced(tmp_path):
    stored, again = HERE / "inline-1.xml", tmp_path / "again.xml"
    assert [sentence.tree.words() for sentence in pgsolver.read(stored)] == [["ferry", "the"]]
    assert not list(pgsolver.validate(stored))
    assert pgsolver.enrich(stored, HERE / "grammar-3.pg", again, inline=True).violating_sentences == 0
    assert ['sat="-"' in path.read_text(encoding="utf-8") for path in (stored, again)] == [True, False]


def test_core_induction_and_scores_by_file_keep_their_names(cli):
    assert "*core=" in parameters(pgsolver.induce)
    assert "*by=" in parameters(pgsolver.score)
    document = json.loads(cli("score", HERE / "enriched-1.xml", "-g", "english-core", "--by", "file", "--json").stdout)
    assert {"file", "sentences", "violating_phrases", "intervals"} <= set(document["by_file"][0])


def test_a_checker_of_version_2():
    [explanation] = pgsolver.why_text("these cats sees this dog .", model=HERE / "checker-2.pgm")
    assert "these cats see this dog ." in [each.text for each in explanation.repairs]


@pytest.mark.parametrize(
    ("name", "expected"),
    [("prose", "It rained.\n" + "The dogs bark loudly.\n" * 2), ("edits", "The dog\nbarks loudly.\n")],
)
def test_findings_in_prose_of_version_1(name, expected, tmp_path):
    text, stored = HERE / f"findings-1-{name}.txt", HERE / f"findings-1-{name}.json"
    pgsolver.fix(text, findings=stored, output=tmp_path / "fixed.txt")
    assert (tmp_path / "fixed.txt").read_text() == expected
    assert not pgsolver.check(text, baseline=stored).findings


def test_a_checker_of_version_3():
    [explanation] = pgsolver.why_text("لم يذهبون إلى العمل.", model=HERE / "checker-3.pgm")
    assert [each.text for each in explanation.repairs] == ["لم يذهبوا إلى العمل."]


def test_a_model_that_borrows_its_segmenter():
    [parse] = pgsolver.parse("ذهب الطالب إلى مدرسته.", HERE / "borrowed-1.pgm")
    assert parse.tree.words() == ["ذهب", "الطالب", "إلى", "مدرست", "ه", "."]


def test_schemes_of_format_1(cli):
    words = [("نام", "VERB", 0, "root"), ("الولد", "NOUN", 1, "nsubj")]
    rows = "".join(
        f"{at}\t{w}\t{w}\t{pos}\t_\t_\t{head}\t{rel}\t_\t_\n" for at, (w, pos, head, rel) in enumerate(words, 1)
    )
    brackets = cli("convert", "-", "--scheme", HERE / "scheme-1-phrases.toml", input=rows + "\n").stdout
    assert "(NP-SBJ (DTNN الولد))" in brackets
    back = cli("convert", "-", "--scheme", HERE / "scheme-1-dependencies.toml", input=brackets).stdout
    assert "\t1\tSBJ\t" in back
