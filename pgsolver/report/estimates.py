"""A model's estimate of accuracy, as terminal tables and as keys for JSON. It stands apart from the violations."""

from collections.abc import Iterator

from pgsolver.formats.records import Record
from pgsolver.report.text import ABSENT, heading, printable, table
from pgsolver.tasks.estimation.estimate import Estimate, Expected
from pgsolver.tasks.verdict_counts import Scores

_LABELS, _ACROSS = 12, 6
_APART = "This is the opinion of a parser's model. It owes nothing to the violations, which do not measure accuracy."


def estimate_keys(estimate: Estimate | None) -> Record:
    """LAS is an F1 over arcs, so it has both names."""
    if estimate is None:
        return {}
    f1 = rounded_f1(estimate.total)
    by_label = {
        label: {"found": round(own.found), "estimated_f1": rounded_f1(own)} for label, own in estimate.by_label.items()
    }
    details = {"model": estimate.model, "measure": estimate.measure, "by_label": by_label, "caveats": estimate.caveats}
    return {"estimated_f1": f1, **({"estimated_las": f1} if estimate.measure == "LAS" else {}), "estimate": details}


def rounded_f1(expected: Expected) -> float | None:
    return round(expected.f1, 2) if expected.found or expected.gold else None


def estimate_lines(scores: Scores, names: list[str] | None = None) -> Iterator[str]:
    """`names` are those of the inputs, if they were scored by file."""
    if (estimate := scores.estimate) is None:
        return
    title, label = f"Estimated {estimate.measure}", "relation" if estimate.measure == "LAS" else "category"
    shown = list(estimate.by_label)[:_LABELS]
    if not names:
        yield f"\n{heading(f'{title}: {_figure(estimate.total)}')}, by the model {printable(estimate.model)}"
        rows = [(name, round(estimate.by_label[name].found), _figure(estimate.by_label[name])) for name in shown]
        yield from table((label, "found", "estimated F1"), rows, "<>>") if rows else ()
    else:
        yield f"\n{heading(title)}, by the model {printable(estimate.model)}"
        shown = shown[:_ACROSS]
        by_file = [
            (name, _figure(own.total), *(_figure(own.by_label.get(key, Expected())) for key in shown), file.file)
            for name, file in zip(names, scores.by_file, strict=True)
            if (own := file.estimate)
        ]
        yield from table(("", "all", *shown, "input"), by_file, "<" + ">" * (len(shown) + 1) + "<")
    if len(estimate.by_label) > len(shown):
        yield f"  … and {len(estimate.by_label) - len(shown):,} rarer: see --json"
    yield _APART


def _figure(expected: Expected) -> str:
    return f"{expected.f1:.1f}" if expected.found or expected.gold else ABSENT
