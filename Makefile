# Each target first sets up what it needs in $(VENV). PYTHON must be 3.11 or later.
PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
INSTALL = $(BIN)/python -m pip install --quiet --no-compile --editable

.PHONY: report test lint reports benchmarks install

# The included election refutes one cell that takes the deep effort to find.
report: $(VENV)/.base
	$(BIN)/varvote report --include examples/unrepresented.json --out reports

install: $(VENV)/.base

test: $(VENV)/.test
	$(BIN)/pytest -n 2 --dist loadfile $(ARGS)

lint: $(VENV)/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# Everything generated that is committed.
reports: $(VENV)/.test
	$(BIN)/varvote report --effort deep --prove --out reports
	$(BIN)/varvote reproduce --out reports/paper
	$(BIN)/varvote list --format markdown > docs/catalogue.md.new
	mv docs/catalogue.md.new docs/catalogue.md

benchmarks: $(VENV)/.test $(VENV)/.peers
	for script in benchmarks/[a-z]*.py; do $(BIN)/python $$script || exit 1; done

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "varvote needs Python 3.11 or later. Try: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.base: pyproject.toml | $(BIN)/python
	$(INSTALL) .
	touch $@

$(VENV)/.test $(VENV)/.lint $(VENV)/.peers: $(VENV)/.%: pyproject.toml | $(BIN)/python
	$(INSTALL) '.[$*]'
	touch $@
