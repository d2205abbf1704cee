"""A property as a JSON record."""

from pgsolver.formats.records import Record
from pgsolver.grammar.properties import Property


def property_record(prop: Property) -> Record:
    return {
        "category": prop.category,
        "type": prop.type.value,
        "source": prop.source or None,
        "target": prop.target or None,
        **({"members": list(prop.members)} if prop.members else {}),
        **({"feature": prop.feature} if prop.feature else {}),
        "property": prop.formula,
        "support": prop.support if prop.support is None or prop.support % 1 else int(prop.support),
        "confidence": prop.confidence,
        "weight": round(prop.weight, 6),
    }
