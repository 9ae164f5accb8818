# Each target installs what it needs into .venv. `make help` lists them.
PYTHON ?= python3
VENV ?= .venv
PORT ?= 8000
FOLDER ?= _build/exam
PYTHONS ?= python3.11 python3.12 python3.13
BIN := $(VENV)/bin
BOOK_TOOLS := $(VENV)/.book-installed
DEV_TOOLS := $(VENV)/.dev-installed
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check
# Past this range the pinned NumPy and SciPy have no wheels, and pip would start to compile them.
CHECK_PYTHON := import sys; (3, 11) <= sys.version_info[:2] <= (3, 14) or sys.exit("The book needs \
	Python 3.11 to 3.14, and this is %d.%d. Name another: make PYTHON=python3.13" % sys.version_info[:2])
PYTEST := $(BIN)/python -m pytest
BY_FILE := -n auto --dist loadfile --no-loadscope-reorder
# Kernels that share their imports. `make refresh` starts its own cold.
WARM := JUPYTER_DEFAULT_PROVISIONER_NAME=tungiasis-warm
QUICK_TESTS := epicheck tungiasis_core tungiasis_book tests/tungiasis_book/chapters tests/epicheck/equations tests/tungiasis_core/findings
# One list for every system and Python, with as few different versions as will do.
RENEW ?= --upgrade
PIN := $(BIN)/uv pip compile --quiet --universal --python-version 3.11 --fork-strategy fewest \
	--no-annotate --custom-compile-command "make pins" $(RENEW)

# The work is spread over processes, so threads inside BLAS would only fight each other.
export OMP_NUM_THREADS ?= 1
# Many short processes import the library, and each would otherwise compile it again.
unexport PYTHONDONTWRITEBYTECODE

.NOTPARALLEL:
.PHONY: book test quick lint test-unit test-notebooks test-browser test-pythons test-released
.PHONY: pins refresh preview serve lab students exam pdf bench clean help

book: $(BOOK_TOOLS) ## Run every chapter and write the site to _build/html
	rm -rf _build/html _build/.doctrees _build/jupyter_execute
	$(WARM) $(KEEP_RUNS) $(BIN)/jupyter-book build . -W --keep-going --all

test: lint test-notebooks book ## Everything that CI runs
	$(PYTEST) $(BY_FILE)

# Within `make test`, nbval keeps its run of each notebook, and the site is built from those.
test: KEEP_RUNS := BOOK_RUNS=_build/runs

quick: $(DEV_TOOLS) ## Ruff and the fastest tests, in under a minute
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(PYTEST) -q $(BY_FILE) $(QUICK_TESTS)

lint: $(DEV_TOOLS) ## Ruff, the direction of imports, and mypy
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache
	$(BIN)/mypy --num-workers 2

test-unit: $(DEV_TOOLS) ## Unit tests and doctests
	$(PYTEST) $(BY_FILE) --ignore tests/tungiasis_book/browser

test-notebooks: $(DEV_TOOLS) ## Compare each cell's output with the stored one
	rm -rf _build/runs
	$(WARM) $(KEEP_RUNS) $(PYTEST) -n auto --dist loadscope --nbval --nbval-current-env $(or $(PAGES),chapters)

test-browser: $(DEV_TOOLS) book ## Build the site and try it in Chromium
	$(PYTEST) $(BY_FILE) tests/tungiasis_book/browser

test-pythons: $(DEV_TOOLS) ## Install the library under each of PYTHONS
	PYTHONS="$(PYTHONS)" $(PYTEST) tests/package

test-released: $(DEV_TOOLS) ## Run each release's notebooks on today's library
	$(PYTEST) -n auto tests/package/released_notebooks.py

refresh: $(BOOK_TOOLS) ## Store fresh outputs in every notebook, or in PAGES="chapters/x.ipynb"
	$(BIN)/python -m tungiasis_book.site.refresh $(PAGES)

preview: $(BOOK_TOOLS) ## Run and build only PAGES="chapters/x.ipynb", to _build/preview/html
	$(BIN)/python -m tungiasis_book.site.preview $(PAGES)

serve: book ## Build the site and serve it to this machine only
	$(BIN)/python -m http.server $(PORT) --bind 127.0.0.1 --directory _build/html

lab: $(BOOK_TOOLS) | $(BIN)/jupyter-lab ## Open the chapters in JupyterLab
	$(BIN)/python -m jupyterlab chapters

students: $(BOOK_TOOLS) ## Write the notebooks without solutions to _build/students
	$(BIN)/python -m tungiasis_book.site.students chapters _build/students

exam: $(BOOK_TOOLS) ## Write the test of SEED=7, and its key, to _build/exam or FOLDER
	$(if $(SEED),,$(error Give a seed, which is any whole number: make exam SEED=7))
	@$(BIN)/python -m tungiasis_book.exam "$(SEED)" "$(FOLDER)"

pdf: $(DEV_TOOLS) ## Print the book to _build/tungiasis.pdf
	rm -rf _build/singlehtml
	$(BIN)/jupyter-book build . -W --keep-going --all --builder singlehtml
	$(BIN)/python -m tungiasis_book.site.pdf _build/singlehtml _build/tungiasis.pdf

bench: $(DEV_TOOLS) ## Time the library against libRoadRunner, SciPy and NumPy
	$(BIN)/python -m benchmarks

pins: | $(BIN)/uv ## Renew the pinned versions in requirements.txt and requirements-dev.txt
	$(PIN) requirements/book.in -o requirements.txt
	$(PIN) requirements/dev.in -o requirements-dev.txt

clean: ## Remove what was built
	rm -rf _build

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / {printf "%-15s %s\n", $$1, $$2}' Makefile

$(BIN)/python:
	@$(PYTHON) -c '$(CHECK_PYTHON)'
	$(PYTHON) -m venv $(VENV)

$(BIN)/jupyter-lab: | $(BOOK_TOOLS)
	grep -v '^-e' requirements-dev.txt > $(VENV)/pins.txt
	$(INSTALL) -c $(VENV)/pins.txt jupyterlab

$(BIN)/uv: | $(BIN)/python
	$(INSTALL) uv

$(BOOK_TOOLS): requirements.txt pyproject.toml | $(BIN)/python
	$(INSTALL) -r requirements.txt
	touch $@

$(DEV_TOOLS): requirements.txt requirements-dev.txt pyproject.toml | $(BIN)/python
	$(INSTALL) -r requirements-dev.txt
	touch $(BOOK_TOOLS) $@
