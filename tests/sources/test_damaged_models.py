"""A model whose contents do not fit together is refused as it is loaded, or else does no harm."""

from pathlib import Path

import pytest

import pgsolver
from pgsolver.formats.model_file import read_archive
from pgsolver.tasks.check_text import TextChecker
from pgsolver.tasks.parsing import model as model_file
from tests.damaged_models import damaged_archives

RELEASED = Path(__file__).parents[1] / "released"
# Without a row or two, these tables are still those of some model.
ANY_LENGTH = ("between", "inside", "language", "trigrams", "lexicon")


@pytest.mark.filterwarnings("ignore::pgsolver.PgsolverWarning")
@pytest.mark.parametrize("name", ["pcfg-1", "dop-1", "latent-1", "chunker-2", "transition-2"])
def test_damage_gives_our_own_error(name, monkeypatch):
    pytest.importorskip("pynini" if "chunker" in name else "numba")
    accepted = []
    for damage, archive in damaged_archives(read_archive(path := RELEASED / f"{name}.pgm")):
        monkeypatch.setattr(model_file, "read_archive", lambda path, archive=archive: archive)
        try:
            model = pgsolver.load_model(path)
            assert (model.weights is not None) == (name == "pcfg-1")
            if damage.startswith("checker"):
                TextChecker(model)
        except pgsolver.PgsolverError as error:
            assert error.file == str(path)
            continue
        [parse] = pgsolver.parse("The ferry left Zorb .", model, property_weight=0)
        assert len(parse.tree.words()) >= 4, damage
        accepted.append(damage)
    assert [each for each in accepted if "on axis" in each and not any(table in each for table in ANY_LENGTH)] == []
