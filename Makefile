# Each target first installs what it needs into $(VENV). ARGS goes to the program that it runs.
PYTHON ?= python3
VENV ?= .venv
JOBS ?= 2
BIN := $(VENV)/bin

export OMP_NUM_THREADS := 1
export OPENBLAS_NUM_THREADS := 1

.PHONY: lab quick test lint bench site slides data

lab: $(VENV)/.has-chaoslab
	$(BIN)/chaoslab $(ARGS)

quick: $(VENV)/.has-test-extra
	$(BIN)/python -m pytest -q -n $(JOBS) --dist worksteal -m "not slow" $(ARGS)

test: $(VENV)/.has-test-extra
	$(BIN)/python -m pytest -n $(JOBS) --dist worksteal $(ARGS)

lint: $(VENV)/.has-lint-extra
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

bench: $(VENV)/.has-test-extra
	$(BIN)/python -m tests.benchmarks $(ARGS)

data: $(VENV)/.has-chaoslab
	$(BIN)/python -m tests.remake $(ARGS)

site: $(VENV)/.has-site-extra
	$(BIN)/chaoslab site $(ARGS)

slides: $(VENV)/.has-site-extra
	$(BIN)/chaoslab slides $(ARGS)

# Waiting for pip, not python, means that a half-made environment is made again.
$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
		{ echo "chaoslab needs Python 3.11 or later. Name one, as in: make lab PYTHON=python3.12"; exit 1; }
	$(PYTHON) -m venv $(VENV)

$(VENV)/.has-chaoslab: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install --editable .
	@touch $@

$(VENV)/.has-%-extra: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install --editable '.[$*]'
	@touch $@
