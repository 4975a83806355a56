PYTHON ?= python3
export VENV ?= .venv
PORT ?= 8080
DATA ?= ../shared
BIN := $(VENV)/bin
# planemo looks for tools in every folder but those named .venv, and Galaxy brings hundreds of its own.
GALAXY_VENV := .work/galaxy/.venv
GALAXY_PYTHON := $(GALAXY_VENV)/bin/python
PLANEMO := $(abspath $(GALAXY_VENV))/bin/planemo
OLDEST := .work/oldest/.venv
# These two ask bio.tools and the Tool Shed about entries that exist only after a release.
ONLINE_LINTERS := BioToolsValid,version_bumped

.PHONY: install help demo test test-oldest lint benchmark accuracy fit database forms galaxy install-galaxy lint-galaxy \
	test-galaxy images test-containers test-slurm shed
.DEFAULT_GOAL := install

help: ## List these targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / {printf "%-16s %s\n", $$1, $$2}' $(MAKEFILE_LIST)

install: $(VENV)/compiled ## Install mzbayes into .venv and compile its kernels

$(VENV)/installed: setup.cfg
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --editable '.[test,lint]'
	touch $@

$(VENV)/compiled: $(VENV)/installed $(shell find lib -name '*.py')
	$(BIN)/python -m mzbayes.warmup
	touch $@

demo: install ## Annotate a real table into demo/
	$(BIN)/python scripts/demo.py

test: install ## Run the tests that need no Galaxy
	$(BIN)/python -m pytest

# Two tests are left out: one compares with a later scipy, and one with the RDKit that made the shipped descriptors.
test-oldest: ## Run the tests with the oldest release of each library that setup.cfg allows
	$(PYTHON) -m venv --clear $(OLDEST)
	$(OLDEST)/bin/python -m pip install --quiet uv
	$(OLDEST)/bin/python -m uv pip install --quiet --resolution lowest-direct --editable .
	$(OLDEST)/bin/python -m uv pip install --quiet --editable '.[test]'
	$(OLDEST)/bin/python -m pytest -k 'not match_scipy_despite and not precomputed_descriptors'

lint: $(VENV)/installed ## Run ruff and mypy
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

benchmark: install ## Measure speed and scaling
	$(BIN)/python benchmarks/release.py
	$(BIN)/python benchmarks/speed.py
	$(BIN)/python benchmarks/scale.py

accuracy: install ## Measure accuracy on labelled tables
	$(BIN)/python benchmarks/accuracy.py
	$(BIN)/python benchmarks/spectra.py

fit: install ## Fit the models of spectra and the joint model; RETENTION=1 first trains the order of elution
ifdef RETENTION
	$(BIN)/python scripts/fit_retention.py $(DATA)/knowledge
	$(BIN)/python scripts/build_descriptors.py
endif
	$(BIN)/python scripts/fit_model.py $(DATA)/benchmark
ifneq ($(SPECTRA),0)
	$(BIN)/python -m pip install --quiet --editable '.[fit]'
	$(BIN)/python scripts/fit_spectra.py $(DATA)/spectra
endif

database: $(VENV)/installed ## Derive the built-in database from its sources
	$(BIN)/python -m pip download --quiet --no-deps --only-binary :all: --dest .work/wheels \
		--requirement scripts/database_build/requirements.txt
	$(BIN)/python scripts/build_database.py .work/wheels
	$(BIN)/python scripts/build_descriptors.py

forms: $(VENV)/installed ## Bring the Galaxy forms, workflows and test inputs up to date
	$(BIN)/python scripts/galaxy/forms.py
	$(BIN)/python scripts/galaxy/native_workflows.py
	$(BIN)/python scripts/galaxy/stage_data.py

install-galaxy: $(GALAXY_VENV)/installed

$(GALAXY_VENV)/installed: config/galaxy/requirements.txt
	$(PYTHON) -m venv $(GALAXY_VENV)
	$(GALAXY_PYTHON) -m pip install --quiet uv
	$(GALAXY_PYTHON) -m uv pip install --quiet --python $(GALAXY_PYTHON) --requirement $<
	touch $@

galaxy: install install-galaxy ## Serve Galaxy on loopback, with the tools and workflows
	$(GALAXY_PYTHON) scripts/galaxy/serve.py --port $(PORT)

lint-galaxy: install-galaxy ## Lint the tools, the Tool Shed repositories and the workflows
	$(PLANEMO) lint --fail_level warn --report_level warn --skip BioToolsValid tools
	$(PLANEMO) shed_lint --ensure_metadata --fail_level warn --report_level warn --skip $(ONLINE_LINTERS) .
	$(PLANEMO) workflow_lint --iwc --fail_level warn --report_level warn $(wildcard workflows/*/)

test-galaxy: install install-galaxy ## Test the tools and workflows in Galaxy; ONLY='match rank' picks some
	$(GALAXY_PYTHON) scripts/galaxy/checks.py local $(ONLY)

images: ## Build each stage's image; BASE_IMAGE=... names another base
	$(PYTHON) scripts/galaxy/images.py

test-containers: install-galaxy ## Build the images, and run the main workflow inside them
	$(GALAXY_PYTHON) scripts/galaxy/checks.py containers

test-slurm: install install-galaxy ## Run the many-studies workflow on a one-node Slurm, as root
	unshare --net $(GALAXY_PYTHON) scripts/galaxy/checks.py slurm

shed: install-galaxy ## Write to dist/shed an archive of each Tool Shed repository, and one of all tools
	mkdir -p dist/shed
	cd dist/shed && $(PLANEMO) shed_upload --tar_only --shed_target toolshed $(CURDIR)
	cp -RL tools dist/shed/mzbayes
	$(PLANEMO) shed_build dist/shed/mzbayes
	rm -r dist/shed/mzbayes
