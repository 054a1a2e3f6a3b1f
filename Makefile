# By default everything runs in .venv, which is set up on demand with Sage's wheels.
# To use a Sage that you already have:  make test SAGE=/path/to/sage

PYTHON ?= python3
VENV ?= .venv
JOBS ?= 2
# `make test-sagemath` uses the conda environment in this folder, and makes it if it is not there.
SAGEMATH ?= .sagemath
CONDA ?= $(firstword $(foreach name,micromamba mamba conda,$(shell command -v $(name))))

ifndef SAGE
SAGE = $(VENV)/bin/sage
RUN = $(VENV)/bin/python
READY = $(VENV)/.ready
else ifeq ($(shell $(SAGE) -python -c 'print("old")' 2>/dev/null),old)
# The old launcher is a shell script that sets up Sage's environment.
RUN = $(SAGE) -python
else
# The new one has no -python and no -t, and leaves it to the user to put Sage's programs in PATH.
RUN := $(shell $(SAGE) -c 'import sys; print(sys.executable)' | tail -n 1)
ifeq ($(wildcard $(RUN)),)
$(error SAGE=$(SAGE) does not start; give the path of the program `sage`)
endif
export PATH := $(dir $(RUN)):$(PATH)
endif

export PYTHONPATH := $(CURDIR)$(if $(PYTHONPATH),:$(PYTHONPATH))

# $(call require,EXTRA) installs what this Sage lacks of the dependencies and of that extra.
require = @$(RUN) -m tools.requirements $(1)

KERNEL = sage_dfinite/numerics/kernel

.PHONY: kernel demo prompt notebook test pytest doctest test-long test-sagemath test-exchange \
	test-install doc lint bench clean

demo: kernel
	$(call require)
	$(RUN) doc/demo.py

# Sage's wheels start with almost no names; this loads Sage's and the package's.
prompt: kernel
	$(call require)
	SAGE_STARTUP_FILE=tests/doctest_environment.py $(SAGE)

notebook: kernel
	$(call require,notebook)
	JUPYTER_PATH="$(CURDIR)/tools$${JUPYTER_PATH:+:$$JUPYTER_PATH}" $(RUN) -m notebook --ip=127.0.0.1 \
		--MappingKernelManager.default_kernel_name=sagemath $(OPTIONS) doc/notebooks

test: pytest doctest

pytest: kernel
	$(call require,test)
	$(RUN) -m pytest -q -n $(JOBS)
	SAGE_DFINITE_KERNEL=python $(RUN) -m pytest -q -n $(JOBS) tests/numerics

doctest: kernel
	$(call require)
	$(RUN) -m sage.doctest -p $(JOBS) --random-seed=0 --warn-long 20 \
		--environment=tests.doctest_environment \
		--optional=sage$$($(RUN) -c 'import importlib.util as u; print(",ore_algebra" * bool(u.find_spec("ore_algebra")))') \
		sage_dfinite README.rst $(wildcard doc/*.rst)

test-long: kernel
	$(call require,test)
	$(RUN) -m pytest -q -n $(JOBS) -m long

test-sagemath: $(SAGEMATH)/bin/sage
	$(MAKE) test SAGE=$(abspath $<)

# Objects saved on the wheels open in SageMath, and the other way round.
test-exchange: $(READY) $(SAGEMATH)/bin/sage
	$(SAGEMATH)/bin/python -m tools.requirements test
	SAVING_PYTHON=$(abspath $(SAGEMATH))/bin/python $(RUN) -m pytest -q tests/saved -k new_process
	SAVING_PYTHON=$$($(RUN) -c 'import sys; print(sys.executable)') \
		$(SAGEMATH)/bin/python -m pytest -q tests/saved -k new_process

test-install:
	PYTHON=$(PYTHON) bash tests/install.sh

doc: $(READY)
	$(call require,doc)
	$(RUN) -m sphinx --quiet --fail-on-warning --keep-going doc doc/_build/html

lint: $(READY)
	$(call require,lint)
	$(RUN) -m ruff check .
	$(RUN) -m ruff format --check .
	$(RUN) -m mypy

bench: kernel
	$(call require)
	$(RUN) -m benchmarks $(ONLY)

kernel: $(READY) $(KERNEL)/_compiled.abi3.so

# One build serves every Python. Without a compiler this leaves no file, and the Python twin runs.
$(KERNEL)/_compiled.abi3.so: $(wildcard $(KERNEL)/*.[ch]) | $(READY)
	$(call require,kernel)
	$(RUN) setup.py --quiet build_ext --inplace --force

clean:
	rm -rf $(KERNEL)/*.so build dist doc/_build *.egg-info .mypy_cache .pytest_cache .ruff_cache

$(VENV)/.ready: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(RUN) -m pip install --quiet --editable '.[passagemath,test,lint,doc]'
	touch $@

$(SAGEMATH)/bin/sage:
	$(if $(CONDA),,$(error install micromamba or conda, or set SAGEMATH to an environment with Sage))
	$(CONDA) create --yes --quiet --prefix $(abspath $(SAGEMATH)) --override-channels \
		--channel conda-forge sage=10.9 pip
