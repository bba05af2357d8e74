PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/pip install --quiet --constraint constraints.txt --editable
export DAGSTER_DISABLE_TELEMETRY := 1

.PHONY: demo test lint install

demo: install
	$(BIN)/concat demo

test: $(VENV)/tools-installed
	$(BIN)/pytest -n auto --dist loadfile

lint: $(VENV)/tools-installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

install: $(VENV)/installed

$(VENV)/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv $(VENV)
	$(INSTALL) .
	touch $@

$(VENV)/tools-installed: $(VENV)/installed
	$(INSTALL) ".[dev,spark]"
	touch $@
