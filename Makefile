# demo, test, quick, lint, hunt, bench, figures, header, notices, dist, cross, install, uninstall, clean. See README.md.
PREFIX ?= /usr/local
CARGO ?= cargo
MINUTES ?= 30

# No path is ever a rule's name, since make would split it at a space.
export PREFIX DESTDIR CARGO
export TARGET := $(if $(filter /%,$(firstword $(CARGO_TARGET_DIR))),,$(CURDIR)/)$(or $(CARGO_TARGET_DIR),target)
export BUILT := $(TARGET)/release
SHARED := $(shell . packaging/names && echo $$SHARED)
VENV := $(TARGET)/venv
IN_CHECKOUT := MULTIPOLES_LIBRARY="$(BUILT)/$(SHARED)" PYTHONPATH=bindings/python
# Windows has another name for an environment's programs.
VENV_BIN := $(VENV)/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
PYTHON := $(IN_CHECKOUT) "$(VENV_BIN)/python"
PIP_INSTALL := -m pip install --quiet --disable-pip-version-check --no-compile
PIP := "$(VENV_BIN)/python" $(PIP_INSTALL)
export PATH := $(PATH):$(TARGET)/conda/bin
# The tests start Python many times. It compiles each module once, and keeps that out of the checkout.
test: export PYTHONDONTWRITEBYTECODE :=
test: export PYTHONPYCACHEPREFIX := $(TARGET)/pycache

.PHONY: library demo tools extras oldest venv test quick lint hunt sweep bench figures header notices dist cross install uninstall clean

library:
	packaging/build

demo: library
	$(CC) -std=c99 -O2 -Iinclude examples/demo.c -L"$(BUILT)" -Xlinker -rpath -Xlinker "$(BUILT)" -lmultipoles -lm -o "$(BUILT)/demo"
	"$(BUILT)/demo"

tools:
	.ci/install-tools

extras:
	.ci/install-extras

# Two of these packages are compiled, and need not be fast.
oldest: extras
	test ! -x "$(TARGET)/conda/bin/python3.9" || cmp -s .ci/requirements-oldest.txt "$(TARGET)/oldest/ready" || \
	{ "$(TARGET)/conda/bin/python3.9" -m venv --clear "$(TARGET)/oldest" && \
	CFLAGS="-O0 -g0" CXXFLAGS="-O0 -g0" "$(TARGET)/oldest/bin/python" $(PIP_INSTALL) -r .ci/requirements-oldest.txt && \
	cp .ci/requirements-oldest.txt "$(TARGET)/oldest/ready"; }

venv:
	cmp -s .ci/requirements.txt "$(VENV)/ready" || { python3 -m venv --clear "$(VENV)" && \
	$(PIP) -r .ci/requirements.txt && \
	cp .ci/requirements.txt "$(VENV)/ready"; }

# With every tool at hand, no test may be skipped for want of one.
test: library venv oldest
	if .ci/install-tools; then export MULTIPOLES_REQUIRE_TOOLS=1; fi && \
	$(CARGO) test --release && packaging/build && $(PYTHON) -m pytest -q -rs -n 2 --dist loadfile tests/python

# For everyday work: the Rust tests of the mathematics and every past miss, without the other languages, the hunt
# or the packaging.
quick:
	$(CARGO) test --release --lib -- stays_mended tracks::
	$(CARGO) test --release --test suite -- --skip harness::

# The C, C++ and Fortran compilers have their say, with warnings as errors, in `make test`.
lint: venv extras
	$(CARGO) fmt --check
	$(CARGO) clippy --all-targets -- -D warnings
	"$(VENV_BIN)/ruff" check
	"$(VENV_BIN)/ruff" format --check
	"$(VENV_BIN)/mypy" --strict --ignore-missing-imports bindings/python/multipoles bindings/patch/multipoles_patch bindings/generate benches/*.py docs/*.py examples/*.py packaging/*.py setup.py
	if command -v actionlint >/dev/null; then actionlint .github/workflows/*.yml; \
	else echo "The workflow has NOT been linted: that needs actionlint, or micromamba to get it."; test -z "$$MULTIPOLES_REQUIRE_EXTRAS"; fi

# FAMILIES may name some of those in tests/hunt/families.rs. `sweep` is an older name.
hunt sweep:
	MULTIPOLES_MINUTES=$(MINUTES) MULTIPOLES_FAMILIES="$(FAMILIES)" MULTIPOLES_SEED=$(or $(SEED),$(MULTIPOLES_SEED),$$(date +%s)) \
	$(CARGO) test --release --lib no_silent_miss -- --nocapture

# The peer is LGPL. It is run beside the library, and never linked to it.
bench: library
	peer=$$(mktemp -d) && trap 'rm -rf "$$peer"' EXIT && python3 -m venv "$$peer" && \
	"$$peer/bin/pip" install --quiet --disable-pip-version-check numpy scipy VBMicrolensing==5.6.1 MulensModel==3.12.0 pyLIMA==1.9.8 && \
	CARGO_TARGET_DIR="$(TARGET)" $(IN_CHECKOUT) \
	"$$peer/bin/python" benches/compare.py $(SECTIONS)

figures: library venv
	$(PYTHON) docs/figures.py

header:
	MULTIPOLES_WRITE_HEADER=1 $(CARGO) test --release --test suite header::
	python3 bindings/generate/main.py

# The licences of all that is linked in. Run it when that changes.
notices:
	.ci/install-tools dist
	mkdir -p "$(TARGET)" && python3 packaging/notices.py >"$(TARGET)/notices" && cp "$(TARGET)/notices" THIRD-PARTY-LICENSES.yml

# PLATFORMS may name some of those in packaging/platforms.
dist: venv
	.ci/install-tools dist
	$(PIP) -r packaging/requirements.txt
	PATH="$(VENV_BIN):$$PATH" packaging/dist

cross: library
	.ci/install-tools cross
	$(MAKE) dist
	MULTIPOLES_REQUIRE_TOOLS=1 $(PYTHON) -m pytest -q -rs -o pythonpath=tests/python tests/cross

install: library
	packaging/install

uninstall:
	packaging/install --undo

clean:
	$(CARGO) clean
