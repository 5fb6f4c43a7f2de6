PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint snapshots

demo: .venv/installed
	$(BIN)/tariff diff 2013 2019+hydro-fuel-assurance+soak-time examples/fleet --on 2020-03 --by-change

test: .venv/installed
	$(BIN)/pytest -n auto -rs

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

snapshots: .venv/installed
	$(BIN)/pytest --snapshot-update

# Compiled ahead, because start-up is several times slower where Python may not write bytecode as it goes.
.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	$(BIN)/python -m compileall -q engine
	touch $@
