"""The commonest words of the languages that `pgsolver` tells apart, from wordfreq."""

import json
from pathlib import Path

from wordfreq import top_n_list

from pgsolver.trees.spelling import fold_text

_WORDS = 2500
_LATIN = {
    "en": "English", "fr": "French", "es": "Spanish", "de": "German", "it": "Italian", "pt": "Portuguese",
    "nl": "Dutch", "ca": "Catalan", "ro": "Romanian", "sv": "Swedish", "da": "Danish", "nb": "Norwegian",
    "fi": "Finnish", "hu": "Hungarian", "tr": "Turkish", "pl": "Polish", "cs": "Czech", "sk": "Slovak", "sl": "Slovene",
    "sh": "Croatian or Serbian", "lt": "Lithuanian", "lv": "Latvian", "id": "Indonesian", "vi": "Vietnamese",
    "fil": "Filipino", "is": "Icelandic",
}  # fmt: skip
_ARABIC = {"ar": "Arabic", "fa": "Persian", "ur": "Urdu"}


def write(path: Path) -> None:
    rows = []
    for script, names in (("LATIN", _LATIN), ("ARABIC", _ARABIC)):
        for code, name in names.items():
            words = dict.fromkeys(filter(str.isalpha, map(fold_text, top_n_list(code, 2 * _WORDS))))
            rows.append({"code": code, "name": name, "script": script, "words": " ".join(list(words)[:_WORDS])})
    document = {
        "credit": "From wordfreq, by Robyn Speer, and the sources that it credits; CC BY-SA 4.0.",
        "languages": rows,
    }
    path.write_text(json.dumps(document, ensure_ascii=False, indent=1) + "\n", encoding="utf-8")
