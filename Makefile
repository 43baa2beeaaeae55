# Every target sets up its own environment in .venv, so Python 3.11+ and make are all that is needed.
PYTHON ?= python3
BIN := .venv/bin
PARALLEL := -n logical --maxprocesses 4 --dist worksteal

.PHONY: schemas demo test lowest lint docs figures wheel bench soak mutants reports clean

DRIVEN := example:celegans --input-e 0.1 --input-i 1 --weight-error 0.2
demo: .venv/.installed
	$(BIN)/syncert verify $(DRIVEN) --dose 10 --require global-stability \
		--intervals reports/demo/cells.csv --certificate reports/demo/worm.json --report reports/demo/worm.html
	$(BIN)/syncert check reports/demo/worm.json --model $(DRIVEN) --dose 10
	$(BIN)/syncert sweep $(DRIVEN) --vary dose=1:50:21:log --claim envelope --out reports/demo/doses
	$(BIN)/syncert verify example:celegans --claim haddad-3 --simulate

test: .venv/.developing
	$(BIN)/pytest -q $(PARALLEL) -m "not manual"

# The tests, with every dependency at its lower bound. ARGS may name some of them.
LOWEST ?= .venv/lowest
lowest: $(LOWEST)/.installed
	$(LOWEST)/bin/python -m pytest -q $(or $(ARGS),$(PARALLEL))

lint: .venv/.developing
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The manual as a site, in build/site. A broken link, or an example that does not run as shown, fails it.
docs: .venv/.developing
	$(BIN)/pytest -q $(PARALLEL) -m manual tests/test_docs.py
	NO_MKDOCS_2_WARNING=1 $(BIN)/mkdocs build --strict

figures: .venv/.installed
	$(BIN)/python -m tools.manual.figures

wheel: .venv/.developing
	.ci/try-release $(BIN)/python

bench: .venv/.developing
	$(BIN)/python -m benchmarks $(ARGS)

soak: .venv/.developing
	$(BIN)/python -m soak $(ARGS)

mutants: .venv/.developing
	$(BIN)/python -m soak.mutants $(ARGS)

reports: .venv/.installed
	$(BIN)/python -m reports $(ARGS)

schemas: .venv/.installed
	$(BIN)/python -m tools.schemas

clean:
	rm -rf .venv build dist reports/batch reports/demo reports/sweep

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "syncert needs Python 3.11+; try: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

$(LOWEST)/.installed: pyproject.toml
	$(PYTHON) -m venv --clear $(LOWEST)
	$(LOWEST)/bin/python .ci/lowest > $(LOWEST)/constraints.txt
	$(LOWEST)/bin/python -m pip install --quiet --disable-pip-version-check \
		--constraint $(LOWEST)/constraints.txt --editable '.[dev]'
	@touch $@

.venv/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	@$(BIN)/python -m compileall -q syncert
	@touch $@

.venv/.developing: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[dev]'
	@$(BIN)/python -m compileall -q syncert
	@touch $@ .venv/.installed
