PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt
TESTS ?= -n auto --maxprocesses 4 --dist worksteal

.PHONY: demo test test-oldest lint validation pictures benchmarks

demo: .venv/installed
	$(BIN)/planefatigue run geometries/frame_web.toml loadcases/fighter.toml --out results

test: .venv/installed-dev
	$(BIN)/python -m pytest -n auto --maxprocesses 4 --dist worksteal -q

test-oldest: .venv-oldest/installed
	.venv-oldest/bin/python -m pytest -q $(TESTS)

lint: .venv/installed-dev tests/app/lint/node_modules/.package-lock.json
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	npm run --silent --prefix tests/app/lint lint

validation: .venv/installed-dev
	$(BIN)/python -m tests.validation

pictures: .venv/installed-dev
	$(BIN)/python -m docs.pictures
	$(BIN)/python -m docs.screenshot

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

# Only `make lint` needs Node.js: it checks the types and the style of the workbench's page.
tests/app/lint/node_modules/.package-lock.json: tests/app/lint/package-lock.json
	npm ci --silent --no-audit --no-fund --prefix tests/app/lint

# Each "name>=version" of pyproject.toml is installed at that version, and the rest at their newest.
.venv-oldest/installed: pyproject.toml
	$(PYTHON) -m venv --clear .venv-oldest
	grep -oE '"[a-z][^" ]*>=[0-9.a-z]+"' pyproject.toml | sed -E 's/"|\[.*\]//g; s/>=/==/' > .venv-oldest/bounds.txt
	.venv-oldest/bin/python -m pip install --quiet --disable-pip-version-check -c .venv-oldest/bounds.txt -e ".[test]"
	@touch $@
