PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt

.PHONY: demo test lint validation pictures benchmarks

demo: .venv/installed
	$(BIN)/planefatigue run geometries/frame_web.toml loadcases/fighter.toml --out results

test: .venv/installed-dev
	$(BIN)/python -m pytest -n auto --maxprocesses 4 -q

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

validation: .venv/installed-dev
	$(BIN)/python -m tests.validation

pictures: .venv/installed-dev
	$(BIN)/python -m docs.pictures

benchmarks: .venv/installed-benchmarks
	$(BIN)/python -m benchmarks

.venv/installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "planefatigue needs Python 3.11 or later. Name one: make PYTHON=python3.12")'
	@test -x $(BIN)/pip || $(PYTHON) -m venv .venv || { echo "Install venv first. On Debian or Ubuntu: sudo apt-get install python3-venv"; exit 1; }
	@echo "Installing into .venv ..."
	$(PIP) -e .
	@$(BIN)/python -c "from planefatigue.fem.meshing.triangulate import exit_unless_loadable as check; check()"
	@touch $@

.venv/installed-%: .venv/installed
	$(PIP) -e ".[$*]"
	@touch $@
