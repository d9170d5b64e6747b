# All checks are in .ci/run, so that they run the same way on any Debian or Ubuntu machine.
name: CI

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  checks:
    name: ${{ matrix.part }}
    runs-on: ubuntu-latest
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        part: [lint, docs, installs, lowest, mixed, newest]
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0 # .ci/installs clones this checkout
          persist-credentials: false
      - uses: actions/setup-python@v5
        with:
          # .ci/run tests the lowest declared versions on 3.11, and the newest on the newest Python.
          python-version: |
            3.11
            3.13
      - run: .ci/run ${{ matrix.part }}
      - name: Keep the figures that differ from their baselines
        if: failure()
        uses: actions/upload-artifact@v4
        with:
          name: failed-images-${{ matrix.part }}
          path: build/failed_images
          if-no-files-found: ignore
