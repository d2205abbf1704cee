import contextlib
import importlib
import json
import os
import pkgutil
from pathlib import Path

import jsonschema
import pytest
from hypothesis import HealthCheck, settings
from lxml import etree
from typer.testing import CliRunner

import pgsolver
from pgsolver.cli.app import build_app

SCHEMAS = Path(pgsolver.__file__).parent / "schemas"

# Hypothesis draws on the constants of whichever modules are loaded, so the examples repeat only if all of them are.
# Of the neural source, only what needs no PyTorch is loaded, whether or not that is installed.
for module in pkgutil.walk_packages(pgsolver.__path__, "pgsolver."):
    if ".neural." not in module.name or module.name.endswith((".training", ".marginals", ".batching")):
        with contextlib.suppress(pgsolver.PgsolverError):  # an extra that is not installed
            importlib.import_module(module.name)

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def corpora():
    """The folder of real corpora; tests that need it are skipped without it."""
    folder = os.environ.get("PGSOLVER_CORPORA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("PGSOLVER_CORPORA is not set")
    return Path(folder)


@pytest.fixture(scope="session")
def craft_grammar(corpora):
    return pgsolver.induce(corpora / "craft/train")


@pytest.fixture
def cli():
    """Run the command line in this process. The result has `exit_code`, `stdout` and `stderr`."""

    def run(*arguments, input=None):
        return CliRunner().invoke(build_app(), [str(each) for each in arguments], input, catch_exceptions=False)

    return run


@pytest.fixture
def cli_json(cli):
    """Run a command with --json, and return its output once that is valid against the schema named."""

    def run(schema, *arguments):
        result = cli(*arguments, "--json")
        assert result.exit_code == 0, result.stderr
        document = json.loads(result.stdout)
        jsonschema.validate(document, json.loads((SCHEMAS / f"{schema}.schema.json").read_text(encoding="utf-8")))
        return document

    return run


@pytest.fixture(scope="session")
def examples():
    return Path(__file__).parent.parent / "examples"


@pytest.fixture(scope="session")
def valid_xml():
    """Parse an XML file, once it is valid against the schema named."""

    def parse(schema, path):
        document = etree.parse(path, etree.XMLParser(huge_tree=True))
        etree.XMLSchema(file=str(SCHEMAS / f"{schema}.xsd")).assertValid(document)
        return document

    return parse
