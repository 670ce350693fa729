# Each target installs what this machine lacks, and makes .venv.

PYTHON ?= python3
BIN := $(CURDIR)/.venv/bin
# The library is generated from the commands' declarations.
LIBRARY_SOURCES := setup.py $(wildcard egl/abi/*.py egl/abi/c/* egl/api/*.py egl/rules/*.py) \
    $(wildcard glx/glue.py glx/api/*.py glx/c/*) \
    $(wildcard openvg/api/*.py openvg/tokens.py tools/preload/clock/*.[ch] tools/supervisor/*/*.c) \
    tools/preload/clock/layout.py

# Without bytecode, each of the many programs that a target starts would compile pyegl anew.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo quick test lint programs systems piglit soak bench

demo: needs-demo .venv/installed
	$(BIN)/pyegl demo $(ARGS)

# Tests often wait for a server, so even two cores keep four workers busy.
test: needs-test .venv/installed-for-tests
	$(BIN)/pytest -n 4 --dist worksteal $(ARGS)

quick: needs-quick .venv/installed-for-tests
	$(BIN)/pytest -n 4 --dist worksteal tests/spec tests/platforms $(ARGS)

lint: needs-demo .venv/installed-for-tests
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	cd build/packages && $(BIN)/mypy --config-file ../../pyproject.toml \
	    egl egl_glx egl_openvg egl_platforms egl_tools egl_terminal ../../setup.py ../../scripts
	cd build/packages && $(BIN)/lint-imports --no-logo ../../pyproject.toml

piglit: needs-piglit .venv/installed
	$(BIN)/python scripts/compare_piglit.py

programs: needs-programs .venv/installed-for-tests
	$(BIN)/pip install --quiet --editable '.[programs]'
	$(BIN)/pytest tests/programs $(ARGS)

# It builds in trees of its own, and so needs no .venv.
systems: needs-systems
	$(PYTHON) scripts/systems.py $(SYSTEMS:%=--system %) $(ARGS)

soak: needs-test .venv/installed-for-tests
	PYEGL_SOAK=1 PYEGL_MODEL_RUNS=2000 $(BIN)/pytest -rP --timeout 3600 \
	    tests/robustness/test_soak.py tests/robustness/test_model.py

bench: needs-test .venv/installed
	$(BIN)/pyegl bench $(ARGS)

# mypy, import-linter and the private Python know a package by its folder's name.
build/packages: Makefile
	rm -rf $@ && mkdir -p $@
	cd $@ && ln -s ../../egl egl && ln -s ../../glx egl_glx && ln -s ../../openvg egl_openvg \
	    && ln -s ../../platforms egl_platforms && ln -s ../../tools egl_tools \
	    && ln -s ../../examples/terminal-platform/egl_terminal egl_terminal

needs-%:
	@scripts/install-packages $*

.NOTPARALLEL:

.venv/installed: pyproject.toml $(LIBRARY_SOURCES) | build/packages
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/installed-for-tests: .venv/installed examples/terminal-platform/pyproject.toml
	$(BIN)/pip install --quiet --editable '.[dev]' --editable examples/terminal-platform
	touch $@
