import gc
from pathlib import Path
from typing import Annotated

from typer import Argument, BadParameter, Option

from pgsolver.cli import options as o
from pgsolver.cli.streams import corpus, note, print_lines
from pgsolver.errors import PgsolverError, warn

SettingTexts = Annotated[
    list[str] | None,
    Option("--set", metavar="NAME=VALUE", help="A setting of the source; `train --list-settings` shows them."),
]


def train(
    trees: Annotated[list[str] | None, Argument(metavar="TREES", help="Files, folders, or -.")] = None,
    output: Annotated[
        str | None, Option("--output", "-o", metavar="MODEL", callback=o.writable, help="The file to write (.pgm).")
    ] = None,
    source: Annotated[
        str | None,
        Option(
            "--source",
            metavar="SOURCE",
            help="pcfg (the default), latent, dop or chunker; transition for CoNLL-U; neural for either.",
        ),
    ] = None,
    settings: SettingTexts = None,
    list_settings: Annotated[bool, Option("--list-settings", help="Show the source's settings and exit.")] = False,
    grammar: Annotated[
        str | None, Option("--grammar", "-g", metavar="GRAMMAR", help="Carry this grammar, not an induced one.")
    ] = None,
    stated: Annotated[
        str | None, Option(metavar="GRAMMAR", help="Check typed sentences with these properties too (CoNLL-U only).")
    ] = None,
    tagset: o.TagsetName = None,
    granularity: Annotated[
        str | None, Option("--granularity", metavar="G", help="min, default, max, or features as for induce.")
    ] = None,
    description: Annotated[str, Option(metavar="TEXT", help="Kept in the model: its credit, licence and limits.")] = "",
    learn_weights: Annotated[
        bool, Option("--learn-weights", help="Also learn weights for the candidates: minutes more, for better parses.")
    ] = False,
    seed: Annotated[int | None, Option(metavar="N", min=0, help="For the sources that draw random numbers.")] = None,
    resume: Annotated[bool, Option("--resume", help="Go on from an interrupted run's MODEL.checkpoint.")] = False,
    format: o.Format = None,
    encoding: o.Encoding = None,
    skip_bad: o.SkipBad = False,
    jobs: o.JobCount = 1,
) -> None:
    """Train a parser model on a treebank.

    \b
    Example:
      pgsolver train treebank/ -o my.pgm
      pgsolver train treebank/ -o better.pgm --learn-weights --jobs 2
      pgsolver train ud-train.conllu -o ud.pgm --set beam=8
    """
    from pgsolver.report.progress import stages
    from pgsolver.report.sources import settings_lines
    from pgsolver.report.text import counted
    from pgsolver.sources.registry import source_named
    from pgsolver.tasks.parsing.model import save_model
    from pgsolver.tasks.parsing.train import train

    if list_settings:
        print_lines(settings_lines(source_named(source or "pcfg")))
        return
    if not trees or not output or output == "-":
        raise BadParameter("give TREES, and a file for the model with -o")
    # Mistakes are found now, not after the training.
    if source:
        source_named(source).read_settings(named_values(settings))
    checkpoint = _checkpoint(Path(output), resume)
    with corpus(trees, format, encoding, skip_bad) as stream:
        sentences = list(stream)
    parsed = sum(sentence.tree is not None for sentence in sentences)
    gc.freeze()  # the trees live to the end, so the collector need not walk them
    with stages() as progress:
        model = train(
            sentences,
            source=source,
            settings=named_values(settings),
            grammar=grammar,
            stated=stated,
            tagset=tagset,
            granularity=granularity,
            description=description,
            learn_weights=learn_weights,
            seed=seed,
            jobs=jobs,
            checkpoint=checkpoint,
            progress=progress,
        )
    save_model(model, output)
    if checkpoint:
        checkpoint.unlink(missing_ok=True)
    view, size = model.grammar.view, Path(output).stat().st_size / 1e6
    note(f"Tagset {view.tagset.name}{'' if tagset or grammar else ' (guessed)'}, granularity {view.granularity}.")
    note(f"Wrote a {model.source} model of {counted(parsed, 'sentence')} to {output} ({size:.1f} MB).")
    if model.weights is not None:
        note(f"It has {len(model.weights):,} learned weights.")
    elif model.kind.gives == "phrases" and model.source != "neural":
        note("With --learn-weights, its parses would be more accurate.")


def named_values(texts: list[str] | None) -> dict[str, str]:
    values = {}
    for text in texts or ():
        name, equals, value = text.partition("=")
        if not equals:
            raise PgsolverError(f"--set takes NAME=VALUE, not {text!r}")
        values[name.strip().replace("-", "_")] = value.strip()
    return values


def _checkpoint(output: Path, resume: bool) -> Path | None:
    """Where rounds of training are saved: beside the output, unless that is a device or a pipe."""
    if output.exists() and not output.is_file():
        return None
    checkpoint = output.with_name(f"{output.name}.checkpoint")
    if checkpoint.exists() and not resume:
        raise PgsolverError("an interrupted training left this: go on with --resume, or delete it", str(checkpoint))
    if resume and not checkpoint.exists():
        warn(f"there is no {checkpoint}, so training starts from the beginning")
    return checkpoint
