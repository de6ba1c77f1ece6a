name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  ci:
    runs-on: ubuntu-24.04
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      # The oldest Node that pinpress supports. .ci/run fetches Node 24 itself.
      - uses: actions/setup-node@v4
        with:
          node-version: "20.19"
          cache: npm
      - uses: actions/setup-go@v5
        with:
          go-version: stable
          cache: false
      - name: Keep Kubo and IPFS Cluster between runs
        uses: actions/cache@v4
        with:
          path: ~/.cache/pinpress-tools
          key: tools-${{ runner.os }}-${{ runner.arch }}-${{ hashFiles('scripts/rig/tools.js') }}
      # The tests run in a network namespace, which Ubuntu by default lets only root set up.
      - name: Allow unprivileged user namespaces
        run: sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0
      - run: .ci/run
        env:
          PINPRESS_CHROMIUM_BIN: /usr/bin/google-chrome

  # Each system compiles pinpress itself, and builds the same few blogs.
  cids:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-24.04, macos-15, windows-2025]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 20
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-node@v4
        with:
          node-version: 22
          cache: npm
      - run: npm ci --no-audit --no-fund
      - run: npx tsx scripts/systems/print.ts | tee cids.json
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.system }}
          path: cids.json
          if-no-files-found: error

  same-cids:
    needs: cids
    runs-on: ubuntu-24.04
    timeout-minutes: 5
    steps:
      - uses: actions/download-artifact@v4
      - run: diff --unified --from-file=ubuntu-24.04/cids.json macos-15/cids.json windows-2025/cids.json
