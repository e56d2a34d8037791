# Every target works in virtual environments that it makes here, and needs a network only for that.
PYTHON ?= python3
ARCHIVE ?= $(H2OCOLL_DATA)
BIN := .venv/bin

.PHONY: run install test quick lint bench data pairs check-install clean

run: install
	@$(BIN)/h2ocoll rates --tmin 5 --tmax 1000

install: .venv/.has-plot

test: .venv/.has-test .venv-radex/.ready
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4

quick: .venv/.has-test
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --quick

lint: .venv/.has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict h2ocoll data/*.py examples/*moon*.py
	$(BIN)/lint-imports --no-cache

bench: install
	$(BIN)/python tests/benchmark.py $(if $(ARCHIVE),"$(ARCHIVE)")

# The pumping rates need no archive.
data: install
	$(BIN)/python data/band_model.py
ifeq ($(ARCHIVE),)
	@echo "The other tables were left as they are. For those, run: make data ARCHIVE=DIR" >&2
else
	$(BIN)/python data/rebuild.py "$(ARCHIVE)"
endif

# The energies run side by side, so each keeps to one thread. `make data` then renews HDO's sums.
pairs: install
	OPENBLAS_NUM_THREADS=1 VECLIB_MAXIMUM_THREADS=1 $(BIN)/python data/compute_pairs.py

check-install:
	PYTHON="$(PYTHON)" bash .ci/check-install

clean:
	rm -rf .venv .venv-radex .hypothesis .mypy_cache .pytest_cache .ruff_cache build dist

$(BIN)/python:
	@$(PYTHON) -m venv .venv

# The stem names an extra. The stamp is a copy of pyproject.toml, so only a real change reinstalls.
.venv/.has-%: pyproject.toml | $(BIN)/python
	@cmp -s $< $@ || { echo "Installing h2ocoll[$*] into .venv" \
		&& $(BIN)/python -m pip install --quiet --editable ".[$*]"; } >&2
	@cp $< $@

# The original RADEX needs NumPy 1, and has wheels for few platforms. Without it its tests skip.
.venv-radex/.ready:
	$(PYTHON) -m venv .venv-radex
	.venv-radex/bin/python -m pip install --quiet "numpy<2" spectralradex==1.1.5 && touch $@ \
		|| echo "spectralradex does not install here, so the tests with RADEX will skip." >&2
