PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

# A CPU build of this release spares several GB: docs/neural.md says how to install one first.
TORCH ?= torch==2.13.0

.PHONY: demo test test-neural check

demo: $(VENV)/.runtime
	@mkdir -p build
	$(BIN)/pgsolver enrich examples/stanford.xml --inline -o build/enriched.xml
	$(BIN)/pgsolver score examples/stanford.xml
	$(BIN)/pgsolver why examples/stanford.xml --sentence 2
	$(BIN)/pgsolver grammar describe arabic-ud-core --category VERB --top 6
	$(BIN)/pgsolver why examples/arabic/dependencies.conllu
	$(BIN)/pgsolver why --text "The dogs barks loudly."

test: $(VENV)/.development
	$(BIN)/pytest -q -n auto --dist loadfile --ignore tests/neural

# This downloads the encoder, 1.1 GB.
test-neural: $(VENV)/.neural
	$(BIN)/pytest -q -n auto --dist loadfile tests/neural

check: $(VENV)/.neural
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

$(VENV)/.neural: $(VENV)/.development
	$(BIN)/pip install --quiet --disable-pip-version-check '$(TORCH)' --editable '.[neural]'
	@touch $@
