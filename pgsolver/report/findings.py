"""What `check` prints: a line a finding, GitHub's annotations, or JSON."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from pgsolver.checking.findings import VERSION, Finding, Findings, Fix
from pgsolver.formats.records import Record
from pgsolver.report.text import counted, fenced, heading, printable

_GROUP_ADDRESSES = 5
_GITHUB_SHOWS = 10


def findings_document(findings: Findings) -> Record:
    totals = {"sentences": findings.sentences, "silenced": findings.silenced, "hidden": findings.hidden}
    return {"version": VERSION, **totals, "findings": [finding_record(each) for each in findings]}


def finding_record(finding: Finding) -> Record:
    names = ("id", "file", "line", "column", "sentence", "sent_id", "word", "category", "message", "pattern", "context")
    return {name: getattr(finding, name) for name in names} | {
        "span": list(finding.span),
        "property": finding.property and str(finding.property),
        "confidence": round(finding.confidence, 4),
        "fix": finding.fix and _fix_record(finding.fix),
        "alternatives": [_fix_record(each) for each in finding.alternatives],
        "like_cases": [each._asdict() for each in finding.like_cases],
        "fingerprint": finding.fingerprint,
    }


def _fix_record(fix: Fix) -> Record:
    changes = [dict(zip(("word", "column", "from", "to"), each, strict=True)) for each in fix.changes]
    edits = [dict(zip(("line", "column", "from", "to"), edit, strict=True)) for edit in fix.edits]
    forms = {"text": fix.text, "changes": changes or None, "tree": fix.tree, "edits": edits or None}
    return {"description": fix.description} | {key: value for key, value in forms.items() if value is not None}


def address(finding: Finding) -> str:
    return ":".join(str(part) for part in (finding.file or "<text>", finding.line, finding.column) if part is not None)


def _said(finding: Finding) -> str:
    return finding.message + (f" Fix: {finding.fix.description}." if finding.fix else "")


def finding_line(finding: Finding) -> str:
    named = f" [{finding.sent_id}#{finding.word}]" if finding.sent_id else ""
    return heading(printable(f"{address(finding)}:")) + printable(f" {_said(finding)}{named} ({finding.id})")


def evidence_lines(finding: Finding) -> Iterator[str]:
    if finding.context:
        yield f"    {fenced(printable(finding.context))}"
    if finding.fix and finding.fix.text is not None:
        yield f"    → {fenced(printable(finding.fix.text.strip()))}"
    for case in finding.like_cases:
        yield f"    like {printable(case.address)}: {fenced(printable(case.text))}"


def findings_lines(findings: Findings, explained: bool = False) -> Iterator[str]:
    """Prose is read from the top, whereas the findings in a treebank come the surest first."""
    is_prose = all(each.column is not None for each in findings)
    for each in sorted(findings, key=lambda each: (each.sentence, each.word)) if is_prose else findings:
        yield finding_line(each)
        if explained:
            yield from evidence_lines(each)


def grouped_lines(findings: Findings) -> Iterator[str]:
    groups = defaultdict(list)
    for each in findings:
        groups[each.pattern or str(each.property)].append(each)
    for pattern, own in sorted(groups.items(), key=lambda group: -len(group[1])):
        yield heading(printable(f"{len(own):,} × {pattern}"))
        yield from (f"  {finding_line(each)}" for each in own[:_GROUP_ADDRESSES])
        if len(own) > _GROUP_ADDRESSES:
            yield "  and " + " ".join(each.id for each in own[_GROUP_ADDRESSES:])


def github_lines(findings: Findings) -> Iterator[str]:
    """Workflow commands, escaped as GitHub's own toolkit does."""

    def data(text: str) -> str:
        return printable(text.replace("%", "%25").replace("\r", "%0D").replace("\n", "%0A"))

    for each in findings:
        values = {"file": each.file, "line": each.line, "col": each.column, "title": f"pgsolver {each.id}"}
        named = (
            f"{key}={data(str(value)).replace(':', '%3A').replace(',', '%2C')}"
            for key, value in values.items()
            if value
        )
        yield f"::warning {','.join(named)}::{data(_said(each))}"


def refusal_lines(refused: Iterable[tuple[Finding, str]]) -> Iterator[str]:
    return (printable(f"{address(finding)}: {finding.id} is refused: {reason}.") for finding, reason in refused)


def printable_diff(diff: str) -> str:
    return "".join("\t".join(map(printable, line.rstrip("\r").split("\t"))) + "\n" for line in diff.split("\n")[:-1])


def summary(findings: Findings, for_github: bool = False) -> str:
    found = counted(len(findings), "finding") if findings.findings else "No finding"
    parts = [f"{found} in {counted(findings.sentences, 'sentence')}."]
    if findings.silenced:
        parts.append(f"The baseline silences {findings.silenced:,}.")
    if findings.hidden:
        parts.append(f"A larger --top shows up to {findings.hidden:,} more, which are less sure.")
    if for_github and len(findings) > _GITHUB_SHOWS:
        parts.append(
            f"GitHub shows only {_GITHUB_SHOWS} warnings for a step, so the surest come first; the log has all."
        )
    return " ".join(parts)
