name: Tests

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: tests-${{ github.ref }}
  cancel-in-progress: true

jobs:
  test:
    name: ${{ matrix.system }}
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        include:
          # The oldest Python that we allow, and the one in the executables.
          - { system: linux, runner: ubuntu-latest, python: "3.11" }
          - { system: windows, runner: windows-latest, python: "3.12" }
          - { system: macos, runner: macos-latest, python: "3.12" }
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}

      - name: Lint and test, with OpenFOAM
        if: matrix.system == 'linux'
        run: .ci/run

      - name: Install the wheels for the oldest macOS
        if: matrix.system == 'macos'
        run: python packaging/macos/oldest_system.py
      - name: Test
        if: matrix.system != 'linux'
        shell: bash
        run: |
          python -m pip install --only-binary :all: ".[test]"
          python -m pytest -n auto
