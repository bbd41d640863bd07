PYTHON ?= python3
PORT ?= 8000
BIN := .venv/bin
INSTALL := $(BIN)/pip install --quiet --disable-pip-version-check --constraint deploy/requirements.txt

.PHONY: api-examples run test verify lint bench bench-opentnsim accuracy wave-tables pictures image pins

run: .venv/installed  ## Serve the demonstration
	$(BIN)/keelroom serve --demo --port $(PORT)

# Many tests wait for a server or a disk, so three workers keep two cores busy.
test: .venv/installed-dev .venv-client/installed
	OPENBLAS_NUM_THREADS=1 PYTHONDONTWRITEBYTECODE= $(BIN)/pytest --numprocesses=3 --dist=loadfile

verify: .venv/installed-dev  ## The long checks: the independent simulator on hundreds of random ports, and a long life of arrivals
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m tests.simulator --ports 250
	OPENBLAS_NUM_THREADS=1 ARRIVAL_STEPS=2000 $(BIN)/pytest --capture=no tests/desk/test_invariants.py

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/biome lint --error-on-warnings --config-path=.biome.jsonc

bench: .venv/installed-dev  ## Speed and memory, as ratios
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest tests/benchmarks --benchmark-columns=median,rounds

bench-opentnsim: .venv-opentnsim/installed bench  ## The same, with the comparison

accuracy: .venv/installed-dev  ## Ship models, heel, squat, waves and tides, each against its reference
	$(BIN)/python -m tests.calibration
	$(BIN)/python -m tests.calibration.heel_accuracy
	$(BIN)/python -m tests.calibration.squat_tank
	$(BIN)/python -m tests.calibration.wave_accuracy --direct --plot docs/images/waves.png
	$(BIN)/python -m tests.calibration.tide_skill
	$(BIN)/python -m tests.calibration.records

wave-tables: .venv/installed-dev  ## The hydrodynamic tables. It takes long, and goes on where it stopped
	$(BIN)/python -m tests.calibration.wave_tables

pictures: .venv/installed-dev  ## The manual's pictures of the pages, from the demonstration
	$(BIN)/python -m tests.web.pictures

api-examples: .venv/installed-dev  ## The example replies of the API page
	$(BIN)/python -m tests.api.reply_examples

image:  ## Build the container image without a daemon, and try it
	deploy/build-image

pins:  ## Pin the newest dependencies
	$(PYTHON) -m venv --clear .venv-pins
	.venv-pins/bin/pip install --quiet '.[postgres]'
	sed -i '2,$$d' deploy/requirements.txt
	.venv-pins/bin/pip freeze --exclude keelroom >> deploy/requirements.txt

.venv/installed: pyproject.toml deploy/requirements.txt
	$(PYTHON) -m venv .venv
	$(INSTALL) --editable .
	touch $@

.venv/installed-dev: .venv/installed
	$(INSTALL) --editable '.[dev]'
	touch $@

# The client generator needs an older httpx than the pinned one, so it has an environment of its own.
.venv-client/installed:
	$(PYTHON) -m venv .venv-client
	.venv-client/bin/pip install --quiet --disable-pip-version-check 'openapi-python-client~=0.29.1'
	touch $@

.venv-opentnsim/installed:
	$(PYTHON) -m venv .venv-opentnsim
	.venv-opentnsim/bin/pip install --quiet opentnsim==1.3.7 xarray 'pandas<3'
	touch $@
