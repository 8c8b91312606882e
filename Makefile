PYTHON ?= python3
BIN = .venv/bin
PYTEST = $(BIN)/pytest -q -n auto --maxprocesses 8 --dist worksteal

.PHONY: demo test test-slow test-all lint benchmark

demo: .venv/ready-demo
	$(BIN)/feyncount count "g g > g g" --model qcd --loops 0..4 --options onshell,notadpole

test: .venv/ready-dev
	$(PYTEST) -m "not slow"

test-slow: .venv/ready-dev
	$(PYTEST) -m slow

test-all: test test-slow

lint: .venv/ready-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

benchmark: .venv/ready-benchmark
	$(BIN)/python -m compileall -q src
	$(BIN)/python benchmarks/run.py --plot docs/images/time.png

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/ready-demo: pyproject.toml | $(BIN)/python
	$(BIN)/pip install -q -e .
	touch $@

.venv/ready-dev .venv/ready-benchmark: .venv/ready-%: pyproject.toml | $(BIN)/python
	$(BIN)/pip install -q -e ".[$*]"
	touch $@
