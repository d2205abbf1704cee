"""The columns of the CoNLL formats for dependencies, each read as the ten of CoNLL-U."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from pgsolver.errors import PgsolverError

COLUMNS = ("ID", "FORM", "LEMMA", "UPOS", "XPOS", "FEATS", "HEAD", "DEPREL", "DEPS", "MISC")
DECLARATION = re.compile(r"#\s*global\.columns\s*=(.*)")
# Corpus tools put such lines around sentences and texts.
STRUCTURE = re.compile(r"</?(?:s|p|sent|sentence|doc|text|corpus)(?:\s[^<>\t]*)?>", re.IGNORECASE)

_HEAD = re.compile(r"[0-9]+|_")
# In CoNLL-2009 each gold column is followed by a predicted one. Semantic roles come after these.
_CONLL_2009 = ("ID", "FORM", "LEMMA", "PLEMMA", "POS", "PPOS", "FEAT", "PFEAT", "HEAD", "PHEAD", "DEPREL", "PDEPREL")


@dataclass(frozen=True)
class Layout:
    """`names` are those of a file's own columns."""

    names: tuple[str, ...] = COLUMNS

    @classmethod
    def declared(cls, text: str) -> "Layout":
        """From the list in CoNLL-U Plus."""
        names = tuple(text.split())
        if "FORM" not in names or len(set(names)) < len(names):
            raise PgsolverError("global.columns must name FORM, and no column twice")
        return cls(names)

    @classmethod
    def like(cls, row: str) -> "Layout":
        """From a file's first row. One that fits no format is taken for damaged CoNLL-U."""
        cells = _cells(row, 8)
        if len(cells) == 8 and _HEAD.fullmatch(cells[6]):
            return cls(COLUMNS[:8])
        if len(cells) >= len(_CONLL_2009) and all(map(_HEAD.fullmatch, cells[8:10])) and not cells[6].isdecimal():
            return cls(_CONLL_2009)
        return cls()

    @classmethod
    def of(cls, lines: Iterable[str]) -> "Layout":
        for line in (each.strip("\ufeff \t\r\n") for each in lines):
            if declaration := DECLARATION.match(line):
                return cls.declared(declaration[1])
            if line and not line.startswith("#") and not STRUCTURE.fullmatch(line):
                return cls.like(line)
        return cls()

    def place(self, column: str) -> int | None:
        """Where a column of CoNLL-U stands, if one cell holds it and nothing else."""
        is_shared = self.names == _CONLL_2009 or (column == "MISC" and not set(self.names) <= set(COLUMNS))
        return self.names.index(column) if column in self.names and not is_shared else None

    def fields(self, row: str, word: int) -> list[str]:
        """The ten. `word` is the ID that the next word has. Columns that CoNLL-U lacks go into MISC."""
        names = self.names
        cells = _cells(row, len(names))
        cells = cells[: len(names)] if names == _CONLL_2009 else cells
        if len(cells) != len(names):
            hint = "; spaces do not separate columns" if len(row.split()) >= len(names) > len(cells) else ""
            raise PgsolverError(f"expected {len(names)} columns separated by tabs, found {len(cells)}{hint}")
        if "" in cells:
            raise PgsolverError(f"the {names[cells.index('')]} column is empty; write _ for no value")
        if names == COLUMNS:
            return cells
        if names == _CONLL_2009:
            lemma, tag, features, head, relation = (_first(cells[at : at + 2]) for at in range(2, len(names), 2))
            return [*cells[:2], lemma, tag, tag, features, head, relation, "_", "_"]
        values = {"ID": str(word)} | dict(zip(names, cells, strict=True))
        others = [f"{name}={values[name]}" for name in names if name not in COLUMNS and values[name] not in ("_", "*")]
        misc = [values["MISC"]] if values.get("MISC", "_") != "_" else []
        values["MISC"] = "|".join(misc + [each.replace("|", "%7C") for each in others]) or "_"
        return [values.get(name, "_") for name in COLUMNS]


def _cells(row: str, least: int) -> list[str]:
    cells = [cell.strip(" ") for cell in row.split("\t")]
    while len(cells) > least and not cells[-1]:
        cells.pop()
    return cells


def _first(cells: Sequence[str]) -> str:
    return next((cell for cell in cells if cell != "_"), "_")
