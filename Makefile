PYTHON ?= python3
BIN := .venv/bin
READY := .venv/ready
DEV_READY := .venv/dev-ready

LOWEST := .venv/lowest

.PHONY: run test test-lowest lint bench

run: $(READY)
	$(BIN)/treefit $(ARGS)

test: lint
	$(BIN)/pytest -n 2 --dist loadfile $(ARGS)

# The oldest declared dependencies, with array bounds checked in every kernel.
test-lowest: $(DEV_READY)
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python $(LOWEST)
	$(BIN)/uv pip compile --quiet --python $(LOWEST) --resolution lowest-direct --no-deps requirements.txt > $(LOWEST)/pins.txt
	$(BIN)/uv pip install --quiet --python $(LOWEST) --constraints $(LOWEST)/pins.txt --editable ".[dev]"
	NUMBA_BOUNDSCHECK=1 NUMBA_CACHE_DIR=$(abspath $(LOWEST))/kernels TREEFIT_DATA_DIR= CI= \
		$(LOWEST)/bin/pytest -n 2 --dist loadfile --ignore tests/browser $(ARGS)

lint: $(DEV_READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(DEV_READY)
	$(BIN)/python -m benchmarks $(ARGS)

$(BIN)/python:
	$(PYTHON) -m venv .venv

$(READY): pyproject.toml requirements.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(DEV_READY): pyproject.toml requirements.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@ $(READY)
