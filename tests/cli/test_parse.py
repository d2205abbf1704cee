import json
import pickle
import zipfile
from dataclasses import replace
from pathlib import Path

import pytest
from lxml import etree

import pgsolver
from pgsolver.sources.interface import PhraseSource
from tests.scoring import parse_conllu
from tests.small_treebanks import ENGLISH

EXAMPLES = Path(__file__).parents[2] / "examples"
SCHEMA = Path(pgsolver.__file__).parent / "schemas/treebank.xsd"
SIMPLE = "(TOP (S (NP (DT the) (NN dog)) (VP (VBD saw) (NP (DT a) (NN cat))) (. .)))"
AMBIGUOUS = "we saw the cat with a lens .\n"


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    path = tmp_path_factory.mktemp("models") / "tiny.pgm"
    pgsolver.save_model(pgsolver.train(ENGLISH * 3, tagset="penn", description="Model-written."), path)
    return path


@pytest.fixture(scope="module")
def dependency_model():
    return pgsolver.train(EXAMPLES / "french.conllu", source="transition", settings={"epochs": 3})


@pytest.fixture
def parse(cli, model):
    return lambda text, *arguments: cli("parse", "-", "-m", model, *arguments, input=text)


@pytest.fixture
def write(tmp_path):
    def write(name, *lines):
        (tmp_path / name).write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
        return tmp_path / name

    return write


@pytest.fixture
def treebank(write):
    return write("trees.mrg", *map(pgsolver.to_brackets, ENGLISH))


def refused(result, *words):
    assert (result.exit_code, result.stdout) == (2, ""), result.output
    assert [word for word in words if word not in result.stderr] == [], result.stderr


def test_each_line_gets_one_tree_and_a_blank_keeps_its_place(parse):
    result = parse("the dog saw a cat.\n\nthe dog saw a cat. The dog saw a cat.\n")
    first, blank, double = result.stdout.splitlines()
    assert (first, blank) == (SIMPLE, "(())")
    assert [child.label for child in pgsolver.parse_brackets(double).children] == ["S", "S"]
    assert "Parsed 2 sentences and 1 blank: 2 proved optimal" in result.stderr


def test_split_gives_a_tree_a_sentence(parse):
    assert len(parse("the dog saw a cat. The saw broke.\n\n", "--split").stdout.splitlines()) == 2


def test_tokenized_and_tagged_words_stay_as_given(parse):
    assert pgsolver.parse_brackets(parse("a\u00a0b cat. (\n", "--tokenized").stdout).words() == [
        "a\u00a0b",
        "cat.",
        "-LRB-",
    ]
    result = parse("the/DT saw/NNS|NN fed/XYZ\n", "--tagged")
    assert pgsolver.parse_brackets(result.stdout).tagged() == [("the", "DT"), ("saw", "NN"), ("fed", "XYZ")]
    assert "as if untagged: XYZ" in result.stderr


def test_a_very_long_line_backs_off_and_is_counted(parse):
    result = parse("the dog saw a cat " * 80 + "\n", "--tokenized")
    assert len(pgsolver.parse_brackets(result.stdout).words()) == 400
    assert "1 backed off" in result.stderr


def test_text_in_another_script_is_warned_of(parse):
    assert "does not know 5 of the 5 words" in parse("قرأ الطالب الكتاب الجديد أمس\n").stderr
    assert "warning" not in parse(AMBIGUOUS).stderr


def phrases(line):
    view = pgsolver.load_grammar("teaching").view
    return {(each.label, each.start, each.end) for each in view.normalise(pgsolver.parse_brackets(line)).phrases}


def test_brackets_are_required_and_forbidden(parse):
    assert ("NP", 2, 7) in phrases(parse(AMBIGUOUS, "--require", "NP:2-7").stdout)
    assert ("NP", 2, 7) not in phrases(parse(AMBIGUOUS, "--forbid", "2-7").stdout)
    assert {("PP", 1, 3), ("S", 1, 3)} <= phrases(parse(AMBIGUOUS, "--require", "PP:1-3", "--require", "S:1-3").stdout)
    assert (3, 5) in {phrase[1:] for phrase in phrases(parse(AMBIGUOUS, "--require", "3-5").stdout)}
    first, second = parse(AMBIGUOUS * 2, "--forbid", "2/S:0-8").stdout.splitlines()
    assert ("S", 0, 8) in phrases(first) - phrases(second)


def test_a_demand_that_cannot_be_met_is_reported_and_leaves_a_tree(parse):
    result = parse("the dog saw a cat.\n", "--require", "NP:4-9", "--forbid", "5/0-1")
    assert (result.exit_code, result.stdout) == (0, SIMPLE + "\n")
    assert "<stdin>:1: no tree of the candidates meets every demand; given up: the bracket NP:4-9" in result.stderr
    assert "names sentence 5" in result.stderr


def test_another_grammars_properties_weigh_or_bind(parse, write):
    grammar = write("odd.pg", "NP {", "NN < DT", "}")
    assert parse("the dog saw a cat.", "-g", grammar, "--no-properties").stdout == SIMPLE + "\n"
    for demand in (("--hard", "NP: NN < DT"), ("--hard", "all", "--no-properties"), ("--property-weight", "5")):
        result = parse("the dog saw a cat.", "-g", grammar, *demand)
        assert "(NP (DT" not in result.stdout
        assert "1 proved optimal, 1 changed" in result.stderr


def test_the_k_best_are_different_and_in_order(cli_json, parse, model, write):
    found = cli_json("parse", "parse", write("text.txt", AMBIGUOUS), "-m", model, "-k", "3")["parses"]
    trees, scores = ([tree[key] for tree in found[0]["trees"]] for key in ("tree", "score"))
    assert (len(set(trees)), scores, found[1]["trees"]) == (3, sorted(scores, reverse=True), [])
    assert parse(AMBIGUOUS, "-k", "3").stdout == "".join(f"{tree}\n" for tree in trees) + "\n"
    assert parse(AMBIGUOUS).stdout == trees[0] + "\n"


def test_xml_is_valid_and_says_what_was_proved(parse, tmp_path):
    parse("the dog saw a cat.\n\n", "-o", tmp_path / "out.xml", "--require", "9-10")
    document = etree.parse(tmp_path / "out.xml")
    etree.XMLSchema(file=str(SCHEMA)).assertValid(document)
    assert document.xpath("//Paragraph/@proved") == ["true"]
    assert document.xpath("//Property[@sat='+']")
    assert pgsolver.to_brackets(next(pgsolver.read(tmp_path / "out.xml")).tree) == SIMPLE


def test_chunk_columns_viterbi_and_settings(parse):
    assert parse("the dog saw a cat.", "--to", "chunks").stdout.startswith("the DT B-NP\ndog NN I-NP\nsaw VBD O\n")
    assert parse("the dog saw a cat.", "--viterbi", "--set", "pruning=0.00001").stdout == SIMPLE + "\n"


def test_jobs_change_nothing(parse):
    text = (AMBIGUOUS + "cat the saw with\n") * 30
    assert parse(text).output == parse(text, "--jobs", "2").output


def test_a_sources_notes_are_reported(model):
    class Noting(PhraseSource):
        knows = parameters = from_parameters = staticmethod(bool)

        def candidates(self, words, tags, brackets):
            return replace(loaded.parser.candidates(words), notes=(("samples", len(words)),))

    loaded = pgsolver.load_model(model)
    assert [each.notes for each in pgsolver.parse("a cat", replace(loaded, parser=Noting()))] == [{"samples": 2}]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--require", "NP"], "write it like NP:0-2"),
        (["--require", "2-2"], "holds no word"),
        (["--require", "NQ:0-2"], "no category 'NQ'"),
        (["--require", "0/0-2"], "count from 1"),
        (["--require", "0-2", "--require", "1/1-3"], "cross"),
        (["--require", "NP:0-2", "--forbid", "0-2"], "both required and forbidden"),
        (["--hard", "linearty"], "did you mean 'linearity'"),
        (["--set", "history=2"], "fixed in training"),
        (["--set", "pruning=x"], "must be a number"),
        (["--set", "pruning"], "NAME=VALUE"),
        (["--property-weight", "nan"], "from 0 up"),
        (["--tagged"], "<stdin>:1: 'we' is not a word with its tag"),
        (["--tokenized", "--split"], "only raw text"),
        (["--to", "conllu"], "only a dependency model"),
        (["--json", "--to", "xml"], "exclude each other"),
    ],
)
def test_bad_options_are_refused(parse, arguments, message):
    refused(parse(AMBIGUOUS, *arguments), message)


def test_other_parsers_outputs_are_combined(cli, write, model):
    wrong = SIMPLE.replace("(NP (DT a) (NN cat))", "(DT a) (NN cat)")
    files = [write("a.mrg", wrong, "(())"), write("b.mrg", SIMPLE, "(())"), write("c.mrg", SIMPLE, SIMPLE)]
    combining = [part for path in files for part in ("--combine", path)]
    assert cli("parse", *combining).stdout == f"{SIMPLE}\n{SIMPLE}\n"
    assert cli("parse", *combining[:2], "-m", model).stdout == f"{SIMPLE}\n(())\n"
    text = write("text.txt", *["the dog saw a cat ."] * 2)
    assert cli("parse", text, *combining[:2], "-m", model).stdout == f"{SIMPLE}\n{SIMPLE}\n"


def test_misaligned_outputs_are_refused_at_their_place(cli, write):
    good, other = write("a.mrg", SIMPLE, SIMPLE), write("b.mrg", SIMPLE, SIMPLE.replace("cat", "rat"))
    result = cli("parse", "--combine", good, "--combine", other, "--json")
    refused(result, "b.mrg:2: sentence 2 has 'rat' at word 5", "a.mrg:2 has 'cat'")
    refused(cli("parse", "--combine", good, "--combine", write("c.mrg", SIMPLE), "--json"), "output 2 ends after 1")


def test_a_chunker_gives_shallow_trees_or_narrows_a_chart(model):
    pytest.importorskip("pynini")
    chunker = pgsolver.train(ENGLISH * 3, source="chunker", tagset="penn")
    shallow, full = (next(pgsolver.parse("the dog saw a cat.", each)).tree for each in (chunker, [model, chunker]))
    assert [child.label for child in shallow.children] == ["NP", "VBD", "NP", "."]
    assert pgsolver.to_brackets(full) == SIMPLE


def test_a_dependency_model_reads_and_writes_conllu(cli, cli_json, dependency_model, tmp_path, model):
    pgsolver.save_model(dependency_model, path := tmp_path / "ud.pgm")
    gold = parse_conllu((source := EXAMPLES / "french.conllu").read_text(encoding="utf-8"))
    parsed = parse_conllu(cli("parse", source, "-m", path).stdout)
    arcs = [(tree.heads, [token.relation for token in tree.tokens]) for tree in gold]
    assert all(tree.is_parsed for tree in parsed)
    assert [tree.with_arcs(*own) for tree, own in zip(parsed, arcs, strict=True)] == gold
    assert "# pg_rank = 2" in cli("parse", "-", "-m", path, "--tagged", "-k", "2", input="il/PRON dort/VERB").stdout
    assert len(cli_json("parse", "parse", source, "-m", path, "--hard", "all")["parses"]) == len(gold)
    assert "# text = Il dort." in cli("parse", "-", "-m", path, input="Il dort.").stdout
    refused(
        cli("parse", "-", "-m", EXAMPLES.parent / "tests/released/transition-1.pgm", input="Il dort."), "needs tagged"
    )
    refused(cli("parse", source, "-m", model), "this is CoNLL-U")
    refused(cli("parse", source, "-m", model, "-m", path), "cannot be combined")


def test_a_hard_property_chooses_among_dependency_trees(dependency_model, write):
    def relations(**options):
        found = next(pgsolver.parse("le/DET chat/NOUN dort/VERB", dependency_model, form="tagged", **options))
        return [(token.head, token.relation) for token in found.sentences[0].dependencies.tokens], found.unmet

    grammar = write("odd.pg", "tagset ud", "granularity pos", "NOUN {", "NOUN < DET", "}")
    assert relations()[0][0][0] == 2
    arcs, unmet = relations(grammar=grammar, hard="all")
    assert (arcs[0][0] != 2, unmet) == (True, ())


def test_why_parses_its_text(cli, model, write):
    result = cli(
        "why", "--text", "the dog saw a cat.", "-m", model, "-g", write("odd.pg", "NP {", "NN < DT", "}"), "--json"
    )
    assert [each["span"] for each in json.loads(result.stdout)["violations"]] == [[0, 2], [3, 5]]
    refused(cli("why", "--text", " ", "-m", model), "no words")


def test_the_same_training_gives_the_same_file(cli, treebank, tmp_path):
    for name in ("one.pgm", "two.pgm"):
        result = cli(
            "train", treebank, "-o", tmp_path / name, "--set", "property_weights=all:0.1", "--description", "é"
        )
        assert result.exit_code == 0
    loaded = pgsolver.load_model(tmp_path / "one.pgm")
    pgsolver.save_model(pickle.loads(pickle.dumps(loaded)), tmp_path / "three.pgm")
    assert len({(tmp_path / name).read_bytes() for name in ("one.pgm", "two.pgm", "three.pgm")}) == 1
    assert (loaded.description, loaded.grammar) == ("é", pgsolver.induce(treebank))
    assert loaded.parser.rule_bonus.any()


def test_bad_training_is_refused(cli, treebank, tmp_path):
    def train(*arguments, trees=treebank):
        return cli("train", trees, "-o", tmp_path / "m.pgm", *arguments)

    refused(train("--source", "pcgf"), "did you mean 'pcfg'")
    refused(train("--set", "histry=2"), "did you mean 'history'")
    refused(train("--set", "history=1.5"), "a whole number")
    refused(train("--source", "transition"), "trees.mrg:1:", "CoNLL-U")
    refused(train("--source", "pcfg", trees=EXAMPLES / "french.conllu"), "--source transition")
    refused(train("-g", "teaching", "--granularity", "max"), "shares its grammar's")
    assert not (tmp_path / "m.pgm").exists()
    assert "--set pruning=" in cli("train", "--list-settings").stdout


def test_training_resumes_only_from_its_own_checkpoint(cli, treebank, tmp_path, monkeypatch):
    from pgsolver.sources.interface import Parameters
    from pgsolver.sources.pcfg import training

    real, loaded = training.train, []

    def in_rounds(trees, view, settings, progress, *, checkpoint):
        loaded.append(checkpoint.load())
        if loaded[-1] is None:
            checkpoint.save(Parameters({"round": 1}, {}))
            raise pgsolver.PgsolverError("stopped")
        return real(trees, view, settings)

    monkeypatch.setattr(training, "train", in_rounds)
    command, checkpoint = ("train", treebank, "-o", tmp_path / "m.pgm"), tmp_path / "m.pgm.checkpoint"
    refused(cli(*command), "stopped")
    refused(cli(*command), "--resume")
    refused(cli(*command, "--resume", "--set", "history=2"), "other trees or settings")
    refused(cli("parse", "-", "-m", checkpoint), "unfinished training")
    assert cli(*command, "--resume").exit_code == 0
    assert (loaded[-1].values, checkpoint.exists()) == ({"round": 1}, False)


def rewritten(model, path, name, change):
    with zipfile.ZipFile(model) as old, zipfile.ZipFile(path, "w") as new:
        for member in old.namelist():
            new.writestr(member, change(old.read(member)) if member.endswith(name) else old.read(member))
    return path


@pytest.mark.parametrize(
    ("member", "change", "message"),
    [
        ("manifest.json", lambda text: text.replace(b'"version": 1', b'"version": 2'), "upgrade pgsolver"),
        ("manifest.json", lambda text: text.replace(b'"pcfg"', b'"other"'), "no source 'other'"),
        ("manifest.json", lambda text: b"[]", "not a pgsolver model"),
        ("source.json", lambda text: b"{}", "damaged"),
        (".npy", lambda content: pickle.dumps([1]), "damaged"),
        (".npy", lambda content: content[:-4], "damaged"),
    ],
)
def test_a_newer_or_foreign_model_is_refused(cli, model, tmp_path, member, change, message):
    refused(cli("parse", "-", "-m", rewritten(model, tmp_path / "bad.pgm", member, change)), "bad.pgm: ", message)


def test_damage_anywhere_is_refused_or_harmless(model, tmp_path):
    content, path = model.read_bytes(), tmp_path / "bad.pgm"
    for at in range(0, len(content), len(content) // 40):
        path.write_bytes(content[:at])
        with pytest.raises(pgsolver.PgsolverError):
            pgsolver.load_model(path)
        path.write_bytes(content[:at] + bytes([content[at] ^ 0x55]) + content[at + 1 :])
        try:
            loaded = pgsolver.load_model(path)
        except pgsolver.PgsolverError:
            continue
        pgsolver.save_model(loaded, path)
        assert path.read_bytes() == content
