PYTHON ?= python3
VENV ?= .venv
PORT ?= 8000
BIN := $(VENV)/bin
NPM := playground/node_modules

.PHONY: demo site playground test test-slow bytecode lint lint-js install-check bench clean

demo: $(VENV)/.installed
	$(BIN)/terzetto diff examples/scoping.imp

site: $(VENV)/.installed $(NPM)/.installed
	$(BIN)/python -m playground site

playground: $(VENV)/.installed $(NPM)/.installed
	$(BIN)/python -m playground site --serve $(PORT)

test: bytecode
	$(BIN)/python -m pytest -n auto --dist worksteal -q -m 'not slow'

test-slow: bytecode
	$(BIN)/python -m pytest -n auto --dist worksteal -q -m slow

# The tests start the command hundreds of times, and Python may be told to keep no bytecode.
bytecode: $(VENV)/.installed-dev
	$(BIN)/python -m compileall -q common denotational operational iterative terzetto

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

lint-js: $(NPM)/.installed
	$(NPM)/.bin/eslint --config playground/eslint.config.js playground terzetto/study/page
	$(NPM)/.bin/tsc --project playground

# Installs the committed tree outside the checkout, from a wheel and from git, and runs it there.
install-check: $(VENV)/.installed-dev
	bash .ci/install-check $(abspath $(BIN))/python

bench: $(VENV)/.installed-dev
	$(BIN)/python -m benchmarks

clean:
	rm -rf $(VENV) dist site $(NPM)

# An environment that too old a Python made is made again.
RECENT := -c 'import sys; sys.exit(sys.version_info < (3, 11))'
$(VENV)/.made:
	@$(BIN)/python $(RECENT) 2>/dev/null && $(BIN)/python -m pip --version >/dev/null 2>&1 || { \
	  $(PYTHON) $(RECENT) || { \
	    echo "Terzetto needs Python 3.11 or later, and $(PYTHON) is not. Try: make PYTHON=python3.12" >&2; \
	    exit 1; }; \
	  $(PYTHON) -m venv $(if $(wildcard $(VENV)/pyvenv.cfg),--clear) $(VENV); }
	@touch $@

$(VENV)/.installed: pyproject.toml $(VENV)/.made
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	touch $@

$(VENV)/.installed-dev: pyproject.toml $(VENV)/.made
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[dev]'
	touch $@ $(VENV)/.installed

$(NPM)/.installed: playground/package-lock.json
	@command -v npm >/dev/null || { echo "This target needs Node 20 or later, with npm."; exit 1; }
	cd playground && npm ci
	touch $@
