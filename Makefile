# demo, test, lint, sweep, bench, figures, header, install, uninstall, clean. See README.md.
PREFIX ?= /usr/local
CARGO ?= cargo
SWEEP ?= 1000000
CLIMBS ?= $(shell expr $(SWEEP) / 100)

# No path is ever a rule's name, since make would split it at a space.
export PREFIX DESTDIR CARGO
TARGET := $(if $(filter /%,$(firstword $(CARGO_TARGET_DIR))),,$(CURDIR)/)$(or $(CARGO_TARGET_DIR),target)
export BUILT := $(TARGET)/release
SHARED := libmultipoles.$(if $(filter Darwin,$(shell uname)),dylib,so)
VENV := $(TARGET)/venv
IN_CHECKOUT := MULTIPOLES_LIBRARY="$(BUILT)/$(SHARED)" PYTHONPATH=bindings/python
PYTHON := $(IN_CHECKOUT) "$(VENV)/bin/python"

.PHONY: library demo tools venv test lint sweep bench figures header install uninstall clean

library:
	packaging/build

demo: library
	$(CC) -std=c99 -O2 -Iinclude examples/demo.c -L"$(BUILT)" -Xlinker -rpath -Xlinker "$(BUILT)" -lmultipoles -lm -o "$(BUILT)/demo"
	"$(BUILT)/demo"

tools:
	.ci/install-tools

venv:
	cmp -s .ci/requirements.txt "$(VENV)/ready" || { python3 -m venv --clear "$(VENV)" && \
	$(PYTHON) -m pip install --quiet --disable-pip-version-check -r .ci/requirements.txt && \
	cp .ci/requirements.txt "$(VENV)/ready"; }

test: tools library venv
	MULTIPOLES_REQUIRE_TOOLS=1 $(CARGO) test --release
	$(PYTHON) -m pytest -q -rs tests/python

# The C, C++ and Fortran compilers have their say, with warnings as errors, in `make test`.
lint: venv
	$(CARGO) fmt --check
	$(CARGO) clippy --all-targets -- -D warnings
	"$(VENV)/bin/ruff" check
	"$(VENV)/bin/ruff" format --check
	"$(VENV)/bin/mypy" --strict --ignore-missing-imports bindings/python/multipoles bindings/generate benches/*.py docs/*.py examples/*.py

sweep:
	MULTIPOLES_SWEEP=$(SWEEP) MULTIPOLES_CLIMBS=$(CLIMBS) $(CARGO) test --release --lib no_silent_miss -- --nocapture

# The peer is LGPL, and lives only in an environment that is thrown away.
bench: library
	peer=$$(mktemp -d) && trap 'rm -rf "$$peer"' EXIT && python3 -m venv "$$peer" && \
	"$$peer/bin/pip" install --quiet --disable-pip-version-check numpy VBMicrolensing==5.6.1 MulensModel==3.12.0 && \
	CARGO_TARGET_DIR="$(TARGET)" $(IN_CHECKOUT) \
	"$$peer/bin/python" benches/compare.py $(SECTIONS)

figures: library venv
	"$(VENV)/bin/pip" install --quiet --disable-pip-version-check matplotlib
	$(PYTHON) docs/figures.py

header:
	MULTIPOLES_WRITE_HEADER=1 $(CARGO) test --release --test suite header::
	python3 bindings/generate/main.py

install: library
	packaging/install

uninstall:
	packaging/install --undo

clean:
	$(CARGO) clean
