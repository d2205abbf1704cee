from itertools import islice
from pathlib import Path

import pytest

from pgsolver.errors import PgsolverError
from pgsolver.tasks.corpus import read
from pgsolver.tasks.granularities import compare_granularities
from pgsolver.tasks.induce import induce

ATB = Path(__file__).parents[2] / "examples/arabic/atb.tree"


def assert_rows_are_what_induce_gives(sentences, **options):
    rows = compare_granularities(iter(sentences), **options).rows
    assert len(rows) > 3
    for row in rows:
        grammar = induce(sentences, granularity=row.granularity, **options)
        productions = sum(len(category.productions) for category in grammar.categories.values())
        assert (row.size.categories, row.size.productions) == (len(grammar.categories), productions), row.granularity
        assert row.size.properties == grammar.counts, row.granularity


@pytest.mark.parametrize("options", [{}, {"keep_empty": True}, {"min_support": 2, "min_confidence": 0.8}])
def test_one_pass_gives_what_induce_gives(options):
    assert_rows_are_what_induce_gives(list(read(ATB)), **options)


@pytest.mark.parametrize("path", ["sequoia/dev.mrg", "icepahc", "ud/ar_pud-dev.conllu"])
def test_on_real_treebanks(corpora, path):
    assert_rows_are_what_induce_gives(list(islice(read(corpora / path), 8)))


def test_no_phrases():
    with pytest.raises(PgsolverError, match="no phrase"):
        compare_granularities([])
