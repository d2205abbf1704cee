import pytest

import pgsolver

GRAMMAR = "format 2\ntagset penn\nNP { constituency {DT, NN}; DT[word=the] < NN; NN => DT[word=a|the] }\n"


@pytest.fixture
def grammar(tmp_path):
    (tmp_path / "g.pg").write_text(GRAMMAR, encoding="utf-8")
    return tmp_path / "g.pg"


@pytest.mark.parametrize(
    "arguments",
    [["why", "--tagged", "the/DT dog/NN", "-g"], ["grammar", "check"], ["grammar", "generate", "-c", "NP"]],
)
def test_a_command_that_leaves_out_patterns_says_so_once(cli, grammar, arguments):
    result = cli(*arguments, grammar)
    assert result.exit_code == 0
    assert result.stderr.count("2 properties with patterns are not applied") == 1


def test_parse_warns_only_of_a_grammar_that_it_was_given_and_uses(cli, grammar, examples, tmp_path):
    model = tmp_path / "m.pgm"
    pgsolver.save_model(pgsolver.train(examples / "treebank.mrg", grammar=grammar), model)

    def warnings(*options):
        return cli("parse", "-", "-m", model, *options, input="The captain smiled.").stderr.count("not applied")

    assert (warnings("-g", grammar), warnings(), warnings("-g", grammar, "--no-properties")) == (1, 0, 0)
