"""The notice covers all the shipped data, and the package declares all that the notice names."""

import re
import tomllib
from pathlib import Path

ROOT = Path(__file__).parent.parent
ENTRIES = re.findall(
    r"^(\S.*)\n(?: .*\n)+? +Licence: (.*)", (ROOT / "NOTICE").read_text(encoding="utf-8"), re.MULTILINE
)


def test_each_shipped_file_has_one_entry():
    named = [name.rstrip("/") for names, _ in ENTRIES for name in names.split(", ")]
    assert sorted(named) == sorted(path.name for path in (ROOT / "grammars").iterdir())


def test_the_package_declares_the_licences_of_its_data():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert set(project["license"].split(" AND ")) == {name for _, own in ENTRIES for name in own.split(" AND ")}
    assert "NOTICE" in project["license-files"]
