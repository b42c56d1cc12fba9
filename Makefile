PYTHON ?= python3
BIN := .venv/bin
LOWEST := .venv-lowest
NEWEST := .venv-newest
# The tests' own processes fill the cores, so BLAS's threads would only get in their way.
test test-lowest test-newest: export OPENBLAS_NUM_THREADS = 1
PARALLEL := -n auto --maxprocesses 4 --dist loadgroup

.PHONY: run test test-lowest test-newest pins test-install lint bench paper animation

run: .venv/.run
	$(BIN)/streamlit run app.py $(ARGS)

test: .venv/.dev
	$(BIN)/pytest $(PARALLEL) $(ARGS)

test-lowest: $(LOWEST)/.dev
	$(LOWEST)/bin/pytest $(PARALLEL) $(ARGS)

test-newest:
	$(PYTHON) -m venv --clear $(NEWEST)
	echo '*' > $(NEWEST)/.gitignore
	$(NEWEST)/bin/pip install --quiet --editable ".[dev]"
	$(NEWEST)/bin/pytest $(PARALLEL) $(ARGS)

# Pins the newest versions, if they pass. Those of a later Python may not install on 3.11.
pins:
	$(PYTHON) -c 'import sys; sys.version_info[:2] == (3, 11) or sys.exit("Give PYTHON=python3.11.")'
	$(MAKE) test-newest
	echo '# The tested versions. `make pins` rewrites this file.' > constraints.txt
	$(NEWEST)/bin/pip list --format freeze --exclude rmab --exclude pip --exclude setuptools >> constraints.txt

test-install: .venv/.dev
	$(BIN)/pytest -m install $(ARGS)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: .venv/.dev
	$(BIN)/python -m benchmarks $(ARGS)

paper: .venv/.run
	$(BIN)/python -m benchmarks.paper_table docs/paper.md

animation: .venv/.dev
	$(BIN)/python -m benchmarks.animation docs/first-screen.gif

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.run: pyproject.toml requirements.txt constraints.txt | $(BIN)/python
	$(BIN)/pip install --quiet --constraint constraints.txt --editable .
	touch $@

.venv/.dev: pyproject.toml requirements.txt constraints.txt | $(BIN)/python
	$(BIN)/pip install --quiet --constraint constraints.txt --editable ".[dev]"
	touch $@ .venv/.run

$(LOWEST)/.dev: pyproject.toml requirements.txt
	$(PYTHON) -m venv --clear $(LOWEST)
	echo '*' > $(LOWEST)/.gitignore
	sed 's/>=/==/' requirements.txt > $(LOWEST)/pins.txt
	$(LOWEST)/bin/pip install --quiet --constraint $(LOWEST)/pins.txt --editable ".[test]"
	touch $@
