# This workflow has never run: xparse is developed on Linux, away from GitHub. Its first runs on
# Windows and macOS may well find faults.
name: Tests

on: [push, pull_request]

permissions:
  contents: read

env:
  PYTHONUTF8: "1"

jobs:
  framework:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: python -m pip install torch==2.13.0
      - run: python -m pip install --editable ".[dev]"
      - if: runner.os == 'Linux'
        run: |
          ruff check .
          ruff format --check .
          mypy
          lint-imports
      - if: runner.os == 'Linux'
        run: python -m pytest -n 2
      # Tests of clusters, signals and benchmarks are for Linux.
      - if: runner.os != 'Linux'
        run: >-
          python -m pytest -n 2
          tests/adapt tests/compact tests/corpus tests/model tests/trees tests/cli/test_demo.py

  light:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, macos-15-intel, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 10
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: python -m pip install ./light
      - run: xparse parse tests/data/formats/compact-v1 tests/data/formats/compact-v1.conllu
