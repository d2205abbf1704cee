"""Rebuild the heads of a shipped neural model in grammars/, from the corpora in PGSOLVER_CORPORA.

It needs the `neural` extra, and what build_models.py needs. An interrupted run goes on from its last epoch. Some heads
start from others, so build them in the order listed.
"""

import argparse
import time
from dataclasses import asdict, replace
from pathlib import Path

from build_models import SHIPPED, corpora_folder, phrase_trees, training_trees

import pgsolver
from pgsolver.formats.grammars.notation.writer import notation_text
from pgsolver.formats.model_file import EXTENDS, WITHOUT, Archive, write_archive
from pgsolver.grammar.lexicon import Lexicon
from pgsolver.report.progress import stages
from pgsolver.sources.morphology.damage import Damager
from pgsolver.sources.neural.heads import Heads
from pgsolver.sources.neural.lessons import dependency_lessons, phrase_lessons
from pgsolver.sources.neural.training import Run, Settings
from pgsolver.tasks.parsing.train import CheckpointFile

SETTINGS = {
    "english": Settings(epochs=8, dropout=0.15, layers="4,8"),
    "english-ud": Settings(epochs=10, dropout=0.25),
    "french-ud": Settings(epochs=8, dropout=0.3, start="english-ud-neural"),
    "arabic-ud": Settings(epochs=20, dropout=0.35, start="english-ud-neural"),
    "arabic": Settings(epochs=20, dropout=0.3, start="arabic-ud-neural"),
}
STARTED = " The network had first learned UD English-EWT (Silveira and others, CC BY-SA 4.0)."


def trained(name: str, corpora: Path, folder: Path) -> Heads:
    settings, checkpoint = SETTINGS[name], folder / f"{name}-neural.pgm.checkpoint"
    start = pgsolver.load_model(folder / f"{settings.start}.pgm").parser if settings.start else None
    if name.endswith("-ud"):
        trees, lexicon = training_trees(name, corpora), pgsolver.load_model(name).parser.analyser.lexicon
        lessons = dependency_lessons(trees, Damager(trees, lexicon, settings.seed))
    else:
        lessons = phrase_lessons(phrase_trees(name, corpora))
    with stages() as progress:
        run = Run(settings, progress, start, 1, CheckpointFile(checkpoint, repr(settings)))
        heads = run.heads(lessons, dependencies=name.endswith("-ud"))
    checkpoint.unlink()
    return heads


def ship(name: str, heads: Heads, corpora: Path, folder: Path) -> Path:
    """Beside the heads, the file holds only a core grammar, for dependencies. The rest is the base model's."""
    description = f"Heads on XLM-RoBERTa (Conneau and others, MIT). {pgsolver.load_model(name).description}"
    description += STARTED * bool(SETTINGS[name].start)
    about = {"source": "neural", "description": description, "settings": asdict(SETTINGS[name]), EXTENDS: name}
    if name.endswith("-ud"):
        core = pgsolver.induce(map(pgsolver.Sentence.of, training_trees(name, corpora)), core=True)
        archive = Archive(about, notation_text(replace(core, lexicon=Lexicon({}))), {"source": heads.parameters()})
    else:
        archive = Archive(about | {WITHOUT: ["weights"]}, "", {"source": heads.parameters()})
    write_archive(archive, path := folder / f"{name}-neural.pgm")
    return path


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("name", choices=SETTINGS)
    options.add_argument("--folder", type=Path, default=SHIPPED, help="write here")
    arguments = options.parse_args()
    corpora = corpora_folder()
    path = ship(arguments.name, trained(arguments.name, corpora, arguments.folder), corpora, arguments.folder)
    print(f"Built {path} in {time.process_time():.0f} CPU seconds.")


if __name__ == "__main__":
    main()
