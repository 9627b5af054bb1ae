name: Test and bundle

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: ${{ github.event_name == 'pull_request' }}

defaults:
  run:
    shell: bash

jobs:
  test:
    name: ${{ matrix.task }} on ${{ matrix.system }}, Python ${{ matrix.python }}
    runs-on: ${{ matrix.system }}
    timeout-minutes: 90
    strategy:
      fail-fast: false
      matrix:
        include:
          - { task: check, system: ubuntu-latest, python: "3.11" }
          - { task: oldest, system: ubuntu-latest, python: "3.11" }
          - { task: test, system: ubuntu-latest, python: "3.13" }
          - { task: test, system: windows-latest, python: "3.13" }
          - { task: test, system: macos-latest, python: "3.13" }
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
      - if: runner.os == 'Linux'
        uses: ./.github/actions/qt-libraries
      - run: python packaging/dev.py ${{ matrix.task }}

  bundle:
    runs-on: ${{ matrix.system }}
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        # A Linux bundle runs on no older C library than the one it was built with.
        system: [ubuntu-22.04, windows-latest, macos-latest, macos-15-intel]
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - if: runner.os == 'Linux'
        uses: ./.github/actions/qt-libraries
      - run: python packaging/dev.py bundle
      - run: ${{ runner.os == 'Linux' && 'xvfb-run -a' || '' }} python packaging/dev.py trial
      - name: Pack the bundle, since an upload drops links and the right to execute
        working-directory: dist
        run: |
          case "$RUNNER_OS" in
            Linux) tar -cJf aligndesk.tar.xz aligndesk ;;
            macOS) ditto -ck --keepParent AlignDesk.app aligndesk.zip ;;
            Windows) 7z a aligndesk.zip aligndesk ;;
          esac
      - uses: actions/upload-artifact@v4
        with:
          name: aligndesk-${{ runner.os }}-${{ runner.arch }}
          path: |
            dist/aligndesk.tar.xz
            dist/aligndesk.zip
          if-no-files-found: error
