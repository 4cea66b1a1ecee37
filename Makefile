# Every target sets up what it needs in .venv. Only Python 3.11+ and make are required,
# but for `formal`, which needs Coq and OCaml.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
FORMAL_PACKAGES := coq ocaml ocaml-findlib libzarith-ocaml-dev

.PHONY: demo test lint formal formal-tools formal-packages deep bench wheel clean

demo: $(VENV)/run.stamp
	@mkdir -p build
	$(BIN)/refimpl solve examples/auction.txt -o build/certificate.json
	$(BIN)/refimpl check build/certificate.json --instance examples/auction.txt

test: $(VENV)/dev.stamp
	$(BIN)/python -m proofs_checks
	$(BIN)/python -m pytest -q -n auto

lint: $(VENV)/dev.stamp
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

formal: formal-tools
	@$(MAKE) --no-print-directory -j "$$(getconf _NPROCESSORS_ONLN)" -f proofs_checks/coq/formal.mk PYTHON=$(PYTHON)

formal-tools:
	@{ command -v coqc && command -v coqchk && command -v ocamlopt && ocamlfind query zarith; } > /dev/null 2>&1 || \
	  { echo "make formal needs these Debian packages: $(FORMAL_PACKAGES)" >&2; exit 1; }

formal-packages:
	apt-get update
	DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends $(FORMAL_PACKAGES)

deep: $(VENV)/dev.stamp
	REFIMPL_PROFILE=deep $(BIN)/python -m pytest -q -n auto -m hypothesis

bench: $(VENV)/bench.stamp
	$(BIN)/python -m benchmarks --plot docs/convergence.png --update docs/performance.md

wheel: $(VENV)/dev.stamp
	$(BIN)/python -m build --wheel

clean:
	rm -rf $(VENV) build dist *.egg-info

$(VENV)/run.stamp: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	touch $@

$(VENV)/%.stamp: $(VENV)/run.stamp
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[$*]"
	touch $@
