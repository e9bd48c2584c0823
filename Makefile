# demo, test, lint, sweep, bench, figures, header, install, uninstall, clean. See README.md.
PREFIX ?= /usr/local
CARGO ?= cargo
TARGET := $(abspath $(or $(CARGO_TARGET_DIR),target))
BUILT := $(TARGET)/release
VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
ABI := $(shell sed -n 's/^const ABI: u32 = \(.*\);/\1/p' build.rs)

ifeq ($(shell uname),Darwin)
SHARED := libmultipoles.dylib
SONAME := libmultipoles.$(ABI).dylib
else
SHARED := libmultipoles.so
SONAME := libmultipoles.so.$(ABI)
endif

VENV := $(TARGET)/venv
PYTHON := MULTIPOLES_LIBRARY="$(BUILT)/$(SHARED)" PYTHONPATH=bindings/python "$(VENV)/bin/python"
SWEEP ?= 1000000

.PHONY: library demo tools test lint sweep bench figures header install uninstall clean

library: $(BUILT)/$(SONAME)

# A file rule, so that `sudo make install` after `make` has no need of cargo.
$(BUILT)/$(SONAME): Cargo.toml build.rs $(shell find src -name '*.rs')
	$(CARGO) build --release
	ln -sf $(SHARED) "$@"
	touch "$@"

demo: library
	$(CC) -std=c99 -O2 -Iinclude examples/demo.c -L"$(BUILT)" -Wl,-rpath,"$(BUILT)" -lmultipoles -lm -o "$(BUILT)/demo"
	"$(BUILT)/demo"

tools:
	.ci/install-tools

$(VENV)/ready: .ci/requirements.txt
	python3 -m venv --clear "$(VENV)"
	"$(VENV)/bin/pip" install --quiet --disable-pip-version-check -r $<
	touch "$@"

test: tools library $(VENV)/ready
	MULTIPOLES_REQUIRE_TOOLS=1 $(CARGO) test --release
	$(PYTHON) -m pytest -q -rs tests/python

# The C, C++ and Fortran compilers have their say, with warnings as errors, in `make test`.
lint: $(VENV)/ready
	$(CARGO) fmt --check
	$(CARGO) clippy --all-targets -- -D warnings
	"$(VENV)/bin/ruff" check
	"$(VENV)/bin/ruff" format --check
	"$(VENV)/bin/mypy" --strict --ignore-missing-imports bindings/python/multipoles benches/*.py docs/*.py examples/*.py

sweep:
	MULTIPOLES_SWEEP=$(SWEEP) $(CARGO) test --release --lib no_silent_miss -- --nocapture

# The peer is LGPL, and lives only in an environment that is thrown away.
bench: library
	peer=$$(mktemp -d) && trap 'rm -rf "$$peer"' EXIT && python3 -m venv "$$peer" && \
	"$$peer/bin/pip" install --quiet --disable-pip-version-check numpy VBMicrolensing==5.6.1 && \
	CARGO_TARGET_DIR="$(TARGET)" MULTIPOLES_LIBRARY="$(BUILT)/$(SHARED)" PYTHONPATH=bindings/python \
	"$$peer/bin/python" benches/compare.py $(SECTIONS)

figures: library $(VENV)/ready
	"$(VENV)/bin/pip" install --quiet --disable-pip-version-check matplotlib
	$(PYTHON) docs/figures.py

header:
	MULTIPOLES_WRITE_HEADER=1 $(CARGO) test --release --test header

ROOT = $(DESTDIR)$(PREFIX)
FILL = sed 's|@PREFIX@|$(PREFIX)|; s|@VERSION@|$(VERSION)|; s|@SONAME@|$(SONAME)|'
WRAPPERS := fortran/multipoles.f90 idl/multipoles.pro julia/Project.toml julia/src/Multipoles.jl \
	julia/test/runtests.jl python/pyproject.toml python/multipoles/__init__.py python/multipoles/py.typed
CMAKE := multipolesConfig.cmake multipolesConfigVersion.cmake

install: library
	install -d "$(ROOT)/include" "$(ROOT)/lib/pkgconfig" "$(ROOT)/lib/cmake/multipoles"
	install -m 644 include/multipoles.h bindings/cpp/multipoles.hpp "$(ROOT)/include"
	install -m 644 "$(BUILT)/libmultipoles.a" "$(ROOT)/lib"
	install -m 755 "$(BUILT)/$(SHARED)" "$(ROOT)/lib/$(SONAME)"
	ln -sf $(SONAME) "$(ROOT)/lib/$(SHARED)"
	$(FILL) packaging/multipoles.pc > "$(ROOT)/lib/pkgconfig/multipoles.pc"
	for file in $(CMAKE); do $(FILL) packaging/$$file > "$(ROOT)/lib/cmake/multipoles/$$file" || exit; done
	for file in $(WRAPPERS); do \
	  install -d "$(ROOT)/share/multipoles/$${file%/*}" && \
	  install -m 644 bindings/$$file "$(ROOT)/share/multipoles/$$file" || exit; \
	done

# Removes what `install` wrote, and the folders that this leaves empty.
uninstall:
	rm -f $(foreach file,include/multipoles.h include/multipoles.hpp lib/libmultipoles.a lib/$(SONAME) \
	  lib/$(SHARED) lib/pkgconfig/multipoles.pc $(CMAKE:%=lib/cmake/multipoles/%) \
	  $(WRAPPERS:%=share/multipoles/%),"$(ROOT)/$(file)")
	rm -rf "$(ROOT)/share/multipoles/python/multipoles/__pycache__"
	for folder in "$(ROOT)/share/multipoles" "$(ROOT)/lib/cmake/multipoles"; do \
	  [ ! -d "$$folder" ] || find "$$folder" -type d -empty -delete; \
	done

clean:
	$(CARGO) clean
