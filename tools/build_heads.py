"""Rebuild the heads of a shipped neural model in grammars/, from the corpora in PGSOLVER_CORPORA.

It needs the `neural` extra, and what build_models.py needs. An interrupted run goes on from its last epoch. The French
heads start from the English ones, and the Arabic heads from the French, so build those three in that order.
"""

import argparse
import time
from dataclasses import asdict, replace
from pathlib import Path

import english
from build_models import SHIPPED, corpora_folder, training_trees

import pgsolver
from pgsolver.formats.grammars.notation.writer import notation_text
from pgsolver.formats.model_file import EXTENDS, Archive, write_archive
from pgsolver.report.progress import stages
from pgsolver.sources.interface import Parameters
from pgsolver.sources.morphology.damage import Damager
from pgsolver.sources.neural.lessons import dependency_lessons, phrase_lessons
from pgsolver.sources.neural.training import Run, Settings
from pgsolver.tasks.parsing.train import CheckpointFile

SETTINGS = {
    "english": Settings(epochs=8, dropout=0.15, layers="4,8"),
    "english-ud": Settings(epochs=10, dropout=0.25),
    "french-ud": Settings(epochs=8, dropout=0.3, start="english-ud-neural"),
    "arabic-ud": Settings(epochs=20, dropout=0.35, start="french-ud-neural"),
}
STARTED = " The network had first learned the treebanks of {} (CC BY-SA 4.0)."
CREDITS = {"french-ud": STARTED.format("english-ud"), "arabic-ud": STARTED.format("english-ud and french-ud")}


def trained(name: str, corpora: Path, folder: Path) -> Parameters:
    settings, checkpoint = SETTINGS[name], folder / f"{name}-neural.pgm.checkpoint"
    start = pgsolver.load_model(folder / f"{settings.start}.pgm").parser if settings.start else None
    if name == "english":
        lessons = phrase_lessons(english.trees(corpora))
    else:
        trees, lexicon = training_trees(name, corpora), pgsolver.load_model(name).parser.analyser.lexicon
        lessons = dependency_lessons(trees, Damager(trees, lexicon, settings.seed))
    with stages() as progress:
        run = Run(settings, progress, start, 1, CheckpointFile(checkpoint, repr(settings)))
        heads = run.heads(lessons, dependencies=name != "english")
    checkpoint.unlink()
    return heads.parameters()


def ship(name: str, heads: Parameters, corpora: Path, folder: Path) -> Path:
    """The file holds only the heads, and for dependencies the core grammar of their trees. The rest is the base's."""
    description = f"Heads on XLM-RoBERTa (Conneau and others, MIT). {pgsolver.load_model(name).description}"
    about = {"source": "neural", "description": description + CREDITS.get(name, ""), EXTENDS: name}
    grammar = ""
    if name != "english":
        core = pgsolver.induce(map(pgsolver.Sentence.of, training_trees(name, corpora)), core=True)
        grammar = notation_text(replace(core, lexicon=type(core.lexicon)({})))
    path = folder / f"{name}-neural.pgm"
    write_archive(Archive(about | {"settings": asdict(SETTINGS[name])}, grammar, {"source": heads}), path)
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
