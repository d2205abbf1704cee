"""The shipped dependency models from raw sentences, scored by the official script, beside UDPipe 1 on Arabic.

It needs `pip install udtools ufal.udpipe`.
"""

import argparse
import sys
import tempfile
import time
from pathlib import Path

from measure import corpora, pgsolver, print_table, run

from pgsolver.formats.treebanks.conllu import to_conllu
from pgsolver.trees.surface import comment
from tests.scoring import parse_conllu

sys.path.append(str(Path(__file__).parents[1] / "tools"))
import french

METRICS = ("Words", "UPOS", "UFeats", "Lemmas", "UAS", "LAS")
COPIES = 10
TOOLS = Path(sys.executable).parent
UDPIPE = """
import sys
from ufal.udpipe import Model, Pipeline
model = Model.load(sys.argv[1])
text = open(sys.argv[2], encoding="utf-8").read()
sys.stdout.write(Pipeline(model, "tokenizer=presegmented", Pipeline.DEFAULT, Pipeline.DEFAULT, "conllu").process(text))
"""


def trees(name):
    return parse_conllu((corpora() / f"ud/{name}.conllu").read_text(encoding="utf-8"))


def train_udpipe(model, share):
    from ufal import udpipe

    reader, sentences = udpipe.InputFormat.newConlluInputFormat(), udpipe.Sentences()
    reader.setText((corpora() / "ud/ar_pud-train.conllu").read_text(encoding="utf-8"))
    while reader.nextSentence(sentence := udpipe.Sentence()):
        sentences.append(sentence)
    options = (
        f"{name}={round(usual * share)}" for name, usual in (("epochs", 100), ("iterations", 20), ("iterations", 10))
    )
    started = time.process_time()
    model.write_bytes(udpipe.Trainer.train("morphodita_parsito", sentences, udpipe.Sentences(), *options))
    return time.process_time() - started


def official_scores(gold, parse, folder):
    """Those of `parse` on the text of the trees, and its run. The text and the output stay in the folder."""
    (folder / "gold").write_text("".join(map(to_conllu, gold)), encoding="utf-8")
    (folder / "text").write_text("".join(f"{comment(tree, 'text')}\n" for tree in gold), encoding="utf-8")
    (folder / "parsed").write_text((timed := parse(folder / "text")).output, encoding="utf-8")
    table = run(TOOLS / "udeval", "-v", folder / "gold", folder / "parsed").output
    lines = (line.split("|") for line in table.splitlines())
    return {cells[0].strip(): cells[3].strip() for cells in lines if len(cells) > 3}, timed


def row(name, gold, parse, folder):
    """Speed is measured on 1,000 sentences or more, so a small file is repeated."""
    scores, timed = official_scores(gold, parse, folder)
    if name.endswith("-ud"):
        run(TOOLS / "udvalidate", "--lang", "ud", "--level", 2, folder / "parsed")
    if (copies := 1 if len(gold) >= 1000 else COPIES) > 1:
        (folder / "text").write_bytes(copies * (folder / "text").read_bytes())
        timed = parse(folder / "text")
    return [name, len(gold), *map(scores.get, METRICS), f"{copies * len(gold) / timed.cpu:.0f}"]


def development_sets():
    return {
        "english-ud": trees("en_ewt-ud-dev"),
        "french-ud": french.split(corpora() / "ud/french-more")[1],
        "arabic-ud": trees("ar_pud-dev"),
    }


def rows(folder, share):
    dev = development_sets()
    for name, gold in dev.items():
        yield row(name, gold, lambda text, name=name: pgsolver("parse", text, "-m", name), folder)
    if share:
        seconds = train_udpipe(model := folder / "arabic.udpipe", share)
        name = f"UDPipe 1, Arabic, trained for {seconds:.0f} s"
        yield row(name, dev["arabic-ud"], lambda text: run(sys.executable, "-c", UDPIPE, model, text), folder)


def main():
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("--udpipe", type=float, default=1, help="the share of its usual epochs; 0 leaves it out")
    with tempfile.TemporaryDirectory() as folder:
        header = ["", "sentences", *METRICS, "sentences per CPU second"]
        print_table(header, rows(Path(folder), options.parse_args().udpipe))


if __name__ == "__main__":
    main()
