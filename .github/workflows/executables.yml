name: Executables

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
    paths: [packaging/**, pyproject.toml, .github/workflows/executables.yml]
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: executables-${{ github.ref }}
  cancel-in-progress: true

jobs:
  licences:
    name: Licence texts that Qt's wheels lack
    runs-on: ubuntu-latest
    steps:
      - uses: actions/upload-artifact@v7
        with:
          name: common-licenses
          path: /usr/share/common-licenses
          retention-days: 1

  build:
    name: ${{ matrix.system }}
    needs: licences
    runs-on: ${{ matrix.runner }}
    container: ${{ matrix.container }}
    timeout-minutes: 90
    strategy:
      fail-fast: false
      matrix:
        include:
          # The program runs on the glibc that it was built on, or a newer one: here 2.35.
          - system: linux
            runner: ubuntu-latest
            container: buildpack-deps:jammy # Ubuntu 22.04
            product: "*.tar.gz"
          - { system: windows, runner: windows-latest, product: "*-setup.exe" }
          - { system: macos, runner: macos-latest, product: "*.dmg" }
    steps:
      - uses: actions/checkout@v6
      - name: Avoid the runner's own Pythons, which need its newer glibc
        if: matrix.container
        run: echo AGENT_TOOLSDIRECTORY=/opt/pythons >> "$GITHUB_ENV"
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - uses: actions/download-artifact@v8
        with:
          name: common-licenses
          path: build/common-licenses

      - name: Install Qt's libraries and a display
        if: matrix.system == 'linux'
        run: >-
          apt-get update && DEBIAN_FRONTEND=noninteractive apt-get install -y
          xvfb xauth xdotool fonts-dejavu-core
          libegl1 libgl1 libfontconfig1 libdbus-1-3 libglib2.0-0 libxcb-cursor0 libxcb-icccm4
          libxcb-keysyms1 libxcb-shape0 libxcb-xkb1 libxkbcommon-x11-0
      - name: Install NSIS
        if: matrix.system == 'windows'
        run: choco install nsis --yes --no-progress
      - name: Install the wheels for the oldest macOS
        if: matrix.system == 'macos'
        run: python packaging/macos/oldest_system.py

      - run: python -m pip install --only-binary ":all:" ".[build]"
      - run: python packaging/build.py

      - name: Smoke-test the archive
        if: matrix.system == 'linux'
        run: >-
          xvfb-run -a python packaging/smoke_test.py dist/*.tar.gz
          --installed "$(command -v wfdesigner)"
      - name: Install, smoke-test and uninstall
        if: matrix.system == 'windows'
        shell: pwsh
        run: |
          Start-Process (Get-Item dist/*-setup.exe).FullName -ArgumentList /S -Wait
          $folder = "$env:LOCALAPPDATA\Programs\wfdesigner"
          $type = (Get-Item HKCU:\Software\Classes\.wfd).GetValue("")
          if ($type -ne "wfdesigner.project") { throw ".wfd is not registered" }
          python packaging/smoke_test.py "$folder\wfdesigner.exe" --installed (Get-Command wfdesigner).Source
          if ($LASTEXITCODE) { exit $LASTEXITCODE }
          Start-Process "$folder\uninstall.exe" -ArgumentList /S -Wait
          if (Test-Path "$folder\wfdesigner.exe") { throw "the program was not removed" }
      - name: Smoke-test the disk image
        if: matrix.system == 'macos'
        run: |
          hdiutil attach dist/*.dmg -nobrowse -mountpoint "$RUNNER_TEMP/image"
          python packaging/smoke_test.py "$RUNNER_TEMP/image/wfdesigner.app" --installed "$(command -v wfdesigner)"

      - uses: actions/upload-artifact@v7
        with:
          name: wfdesigner-${{ matrix.system }}
          path: dist/${{ matrix.product }}
          compression-level: 0
          if-no-files-found: error
