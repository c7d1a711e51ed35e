# Each target first sets up what it needs in $(VENV). PYTHON must be 3.11 or later.
PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
INSTALL = $(BIN)/python -m pip install --quiet --no-compile --editable
PROOFS = --prove 5

.PHONY: report test lint docs package reports screenshots benchmarks install

# The committed report's verdicts, into a folder that git ignores.
report: $(VENV)/.base
	$(BIN)/varvote report $(PROOFS) --out build/report

install: $(VENV)/.base

test: $(VENV)/.test
	$(BIN)/pytest -n 2 --dist loadfile $(ARGS)

lint: $(VENV)/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports
	$(BIN)/mypy

docs: $(VENV)/.docs
	$(BIN)/mkdocs build --strict

package: $(VENV)/.lint
	rm -rf dist
	$(BIN)/python -m build --quiet
	$(BIN)/twine check --strict dist/*

# Everything generated that is committed, but for the pictures.
reports: $(VENV)/.test
	$(BIN)/varvote report $(PROOFS) --rates --out reports
	$(BIN)/python -m varvote.reporting.shipped reports/report.json
	$(BIN)/varvote reproduce --out reports/paper
	$(BIN)/varvote list --format markdown > docs/catalogue.md.new
	mv docs/catalogue.md.new docs/catalogue.md

screenshots: $(VENV)/.test
	$(BIN)/python scripts/screenshots.py

benchmarks: $(VENV)/.test $(VENV)/.peers
	for script in benchmarks/[a-z]*.py; do $(BIN)/python $$script || exit 1; done

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "varvote needs Python 3.11 or later. Try: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.base: pyproject.toml | $(BIN)/python
	$(INSTALL) .
	touch $@

$(VENV)/.test $(VENV)/.lint $(VENV)/.docs $(VENV)/.peers: $(VENV)/.%: pyproject.toml | $(BIN)/python
	$(INSTALL) '.[$*]'
	touch $@
