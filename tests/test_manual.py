"""The commands, grammars and Python examples of the README and the manual, run as a reader would."""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest

from pgsolver.cli.app import build_app
from pgsolver.formats.grammars.notation.reader import read_notation

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
RUNNABLE = [
    "README.md",
    *(
        f"docs/{name}.md"
        for name in ("tutorial", "notation", "scoring", "why", "prose", "dependencies", "api", "search", "conversion")
    ),
]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("name", RUNNABLE)
def test_the_examples_run_and_print_what_the_page_shows(name, tmp_path, monkeypatch, cli):
    page = ROOT / name
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    printed = []
    for command in re.findall(r"^pgsolver (.*)", "".join(blocks(page, "sh")), re.MULTILINE):
        result = cli(*shlex.split(command, comments=True))
        assert (result.exit_code, "warning" in result.stderr) == (0, False), f"{command}\n{result.output}"
        printed += [line.split() for line in result.output.splitlines()]
    shown = [line.split() for block in blocks(page, "text") for line in block.splitlines() if line.strip() != "…"]
    assert [line for line in shown if line not in printed] == []
    assert all(read_notation(text).categories for text in blocks(page, "pg"))
    session = doctest.DocTestParser().get_doctest("\n".join(blocks(page, "pycon")), {}, name, name, 0)
    assert doctest.DocTestRunner().run(session).failed == 0
    assert printed or session.examples


QUESTIONS = blocks(ROOT / "docs/search.md", "console")


@pytest.mark.parametrize("question", QUESTIONS, ids=range(1, len(QUESTIONS) + 1))
def test_the_questions_have_the_answers_shown(question, corpora, cli):
    command, *shown = question.splitlines()
    folders = corpora, corpora / "ud", corpora / "parser-output"
    arguments = [
        next((folder / each for folder in folders if "[" not in each and (folder / each).exists()), each)
        for each in shlex.split(command)[2:]
    ]
    result = cli(*arguments)
    assert (result.exit_code, result.stderr) == (0, "")
    assert len(shown) > 2
    assert set(shown) <= set(result.stdout.splitlines())


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_leads_to_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"({page.relative_to(ROOT).as_posix()})" not in readme] == []


def commands(app, path=()):
    yield from ((*path, each.name or each.callback.__name__) for each in app.registered_commands)
    for group in app.registered_groups:
        yield from commands(group.typer_instance, (*path, group.name))


@pytest.mark.parametrize("command", list(commands(build_app())), ids=" ".join)
def test_every_command_has_an_example_in_its_help(cli, command):
    assert f"pgsolver {' '.join(command)}" in cli(*command, "--help").stdout.partition("Example")[2]


def test_a_mistyped_command_gets_a_suggestion(cli):
    result = cli("scroe")
    assert result.exit_code == 2
    assert "'score'" in result.stderr
