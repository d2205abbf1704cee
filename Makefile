PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test check

demo: $(VENV)/.runtime
	@mkdir -p build
	$(BIN)/pgsolver enrich examples/stanford.xml --inline -o build/enriched.xml
	$(BIN)/pgsolver score examples/stanford.xml
	$(BIN)/pgsolver why examples/stanford.xml --sentence 2
	$(BIN)/pgsolver grammar describe arabic-ud-core --category VERB --top 6
	$(BIN)/pgsolver why examples/arabic/dependencies.conllu
	$(BIN)/pgsolver why --text "The dogs barks loudly."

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
