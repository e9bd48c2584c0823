name: test

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

jobs:
  linux:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, ubuntu-24.04-arm]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v6
        with:
          fetch-depth: 0 # the tests build each release's programs
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - uses: julia-actions/setup-julia@v3
      # For actionlint and the oldest Python.
      - uses: mamba-org/setup-micromamba@v2
        with:
          init-shell: none
      - run: rustup update stable
      - run: .ci/run

  macos:
    strategy:
      fail-fast: false
      matrix:
        os: [macos-15, macos-15-intel]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v6
        with:
          fetch-depth: 0
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - uses: julia-actions/setup-julia@v3
      - run: rustup update stable
      # The runner has gfortran under its version's name alone.
      - run: |
          mkdir "$RUNNER_TEMP/bin"
          ln -s "$(command -v gfortran-15)" "$RUNNER_TEMP/bin/gfortran"
          echo "$RUNNER_TEMP/bin" >>"$GITHUB_PATH"
      # .ci/run also wants Valgrind, GDL and more, which this system lacks. No test may skip for want of these.
      - run: for tool in c++ gfortran cmake pkg-config julia; do command -v $tool || exit 1; done
      - run: make lint test

  windows:
    runs-on: windows-2025
    defaults:
      run:
        shell: msys2 {0}
    env:
      RUSTUP_TOOLCHAIN: stable-x86_64-pc-windows-gnu
      PYTHONUTF8: "1"
    steps:
      - run: git config --global core.autocrlf false
        shell: cmd
      - uses: actions/checkout@v6
        with:
          fetch-depth: 0
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - uses: julia-actions/setup-julia@v3
      - uses: msys2/setup-msys2@v2
        with:
          msystem: UCRT64
          path-type: inherit
          install: make diffutils mingw-w64-ucrt-x86_64-gcc mingw-w64-ucrt-x86_64-gcc-fortran
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      - run: for tool in c++ gfortran julia; do command -v $tool || exit 1; done
      - run: make test

  dist:
    if: startsWith(github.ref, 'refs/tags/')
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v6
      - run: >-
          rustup update stable && rustup target add
          aarch64-unknown-linux-gnu x86_64-pc-windows-gnu aarch64-apple-darwin x86_64-apple-darwin
      - run: make dist
      - uses: actions/upload-artifact@v7
        with:
          name: dist
          path: target/dist
          if-no-files-found: error

  # The very files that will be published, each on a real machine of its kind.
  try:
    needs: dist
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-24.04, platform: linux-x86_64 }
          - { os: ubuntu-24.04-arm, platform: linux-aarch64 }
          - { os: macos-15, platform: macos-arm64 }
          - { os: macos-15-intel, platform: macos-x86_64 }
          - { os: windows-2025, platform: windows-x86_64 }
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - uses: actions/download-artifact@v8
        with:
          name: dist
          path: dist
      - run: packaging/try ${{ matrix.platform }} dist

  release:
    needs: [linux, macos, windows, try]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v8
        with:
          name: dist
          path: dist
      - run: gh release create "$GITHUB_REF_NAME" --draft --verify-tag --generate-notes dist/*
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
