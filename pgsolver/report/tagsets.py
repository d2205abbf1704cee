"""Tagsets, their types, and labels taken apart, as tables and as JSON."""

from collections.abc import Iterable, Iterator

from pgsolver.formats.records import Record
from pgsolver.report.text import ABSENT, printable, shortened, table
from pgsolver.trees.labels.hierarchy import TAG_TYPE, LabelType
from pgsolver.trees.labels.tagset import Tagset

_GENERIC = "Any other treebank; no head rules"


def listing_document(tagsets: Iterable[Tagset], mappings: Iterable[str]) -> Record:
    described = [{"name": tagset.name, "description": _description(tagset)} for tagset in tagsets]
    return {"tagsets": described, "mappings": list(mappings)}


def listing_lines(document: Record) -> Iterator[str]:
    yield from table(("tagset", "for"), [(each["name"], each["description"]) for each in document["tagsets"]], "<<")
    yield ""
    yield f"Mappings: {', '.join(document['mappings'])}"


def tagset_document(tagset: Tagset) -> Record:
    hierarchy = tagset.hierarchy
    kinds = [kind for kind in hierarchy.types.values() if any(each.stems for each in hierarchy.below(kind.name))]
    values: dict[str, dict[str, None]] = {feature: {} for feature in hierarchy.features()}
    for kind in kinds:
        for feature in _features(kind):
            values[feature].update(dict.fromkeys(kind.values[feature].values()))
    # Each type directly after its parent.
    order = list(hierarchy.types)
    kinds.sort(key=lambda kind: [order.index(name) for name in reversed(kind.lineage)])
    types = [
        {
            "name": kind.name,
            "parent": next(iter(kind.lineage[1:]), None),
            "stems": list(kind.stems),
            "features": _features(kind),
        }
        for kind in kinds
    ]
    return {
        "name": tagset.name,
        "description": _description(tagset),
        "head_rules": tagset.has_head_rules,
        "types": types,
        "features": {feature: list(named) for feature, named in values.items()},
    }


def tagset_lines(document: Record) -> Iterator[str]:
    yield printable(": ".join(filter(None, (document["name"], document["description"]))))
    depths = {None: -1}
    rows = []
    for kind in document["types"]:
        depth = depths[kind["name"]] = depths[kind["parent"]] + 1
        rows.append(("  " * depth + kind["name"], shortened(" ".join(kind["stems"]), 36), ", ".join(kind["features"])))
    if rows:
        yield ""
        yield from table(("type", "stems", "features"), rows, "<<<")
    yield ""
    features = [(name, " ".join(values) or "(any)") for name, values in document["features"].items()]
    yield from table(("feature", "values"), features, "<<")


def labels_document(tagset: Tagset, labels: Iterable[str], granularity: str) -> Record:
    granularity = tagset.check_granularity(granularity)
    records = [_label_record(tagset, label, granularity) for label in labels]
    return {"name": tagset.name, "granularity": granularity, "labels": records}


def labels_lines(document: Record) -> Iterator[str]:
    rows = [
        (
            each["label"],
            each["type"] or "unknown",
            each["projection"],
            " ".join([*map("=".join, each["features"].items()), *(f"function={tag}" for tag in each["functions"])])
            or ABSENT,
        )
        for each in document["labels"]
    ]
    return table(("label", "type", f"at {document['granularity']}", "features"), rows, "<<<<")


def _label_record(tagset: Tagset, label: str, granularity: str) -> Record:
    analysis = tagset.hierarchy.analyse_either(label)
    phrase = analysis.type.lineage[-1] != TAG_TYPE
    return {
        "label": label,
        "type": analysis.type.name if analysis.known else None,
        "features": dict(tagset.features(label, phrase=phrase)),
        "functions": list(analysis.functions),
        "projection": tagset.project(label, granularity, phrase=phrase),
    }


def _features(kind: LabelType) -> list[str]:
    return list(kind.features) if kind.stems else []


def _description(tagset: Tagset) -> str:
    return str(tagset.definition.get("description", "")) if tagset.definition else _GENERIC
