PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/.installed
SUDO := $(if $(filter 0,$(shell id -u)),,sudo)

.PHONY: install open demo test-tools test lint check-install bench

install: $(INSTALLED)

# pip would compile on one core, and the packages' own tests too.
# A few packages ship files that are not meant to compile.
$(INSTALLED): pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --no-compile -c constraints.txt -e ".[dev,import]"
	$(BIN)/python -m compileall -qq -j 0 -x /tests/ .venv/lib || true
	touch $@

open: install
	$(BIN)/outagestats open

demo: install
	$(BIN)/outagestats demo

# Debian's packages, for the tests of the page, of the workbench and of the demo's connections.
test-tools:
	{ command -v chromium && command -v chromedriver && command -v strace; } >/dev/null || { \
		$(SUDO) apt-get update -qq && \
		$(SUDO) apt-get install -y -qq --no-install-recommends \
			chromium chromium-driver fonts-dejavu-core strace; }

# A file's tests share their fixtures, so each file stays in one process. Idle BLAS threads spin.
test: install
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist loadfile --no-loadscope-reorder

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-logo
	$(BIN)/mypy --num-workers auto

check-install: install
	$(BIN)/python -m scripts.check_install

bench: install
	$(BIN)/python -m benchmarks.speed $(BENCH)
