name: Tests

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  tests:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
        python: ["3.11", "3.14"]  # the oldest supported, and the newest for which the dependencies have wheels
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      # Some tests compare files byte for byte, so Git must not change their line endings on Windows.
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - run: python -m pip install ".[test]"
      - run: ifc2tall validate
      - run: python -m pytest

  # The linters, the manual, and all tests with their oracles. The script installs Debian's packages for them.
  everything:
    runs-on: ubuntu-latest
    container: python:3.11-bookworm
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - run: .ci/run
