PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test check

demo: $(VENV)/.runtime
	@mkdir -p build
	$(BIN)/pgsolver why --text "The dogs barks loudly."
	$(BIN)/pgsolver why --text "البنت الصغير تلعب في الحديقة."
	$(BIN)/pgsolver induce examples/treebank.mrg -o build/demo.pg
	$(BIN)/pgsolver score examples/parsed.mrg -g build/demo.pg
	$(BIN)/pgsolver enrich examples/parsed.mrg -g build/demo.pg -o build/demo.xml
	$(BIN)/pgsolver why examples/parsed.mrg -g build/demo.pg --sentence 2

test: $(VENV)/.development
	$(BIN)/pytest -q -n auto --dist loadfile

check: $(VENV)/.development
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.runtime: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	@touch $@

$(VENV)/.development: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[dev]'
	@touch $@ $(VENV)/.runtime
