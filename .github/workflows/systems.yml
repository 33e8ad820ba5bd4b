# Packs Diorama once, and tries it on each system as a user would.
name: Systems

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  pack:
    runs-on: ubuntu-latest
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
          cache: npm
      - run: npm ci
      - run: npm pack --ignore-scripts
      - uses: actions/upload-artifact@v4
        with:
          name: tarball
          path: diorama-sdk-*.tgz

  try:
    needs: pack
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
        node: [20, 22, 24]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 15
    steps:
      - uses: actions/setup-node@v4
        with:
          node-version: ${{ matrix.node }}
      - uses: actions/download-artifact@v4
        with:
          name: tarball
          path: my game/vendor
      - name: Install
        working-directory: my game
        run: |
          echo '{ "private": true }' > package.json
          npm install --save-dev ./vendor/diorama-sdk-*.tgz
      - name: Build, test, run and make a dry deployment
        working-directory: my game
        run: |
          npx diorama init --template authoritative
          npm run build
          npm test
          npx diorama run --offline
          npx diorama deploy --target-content 127.0.0.1:1 --dry-run
      - name: Preview and serve
        working-directory: my game
        run: |
          answers() { curl --fail --silent --show-error --retry 60 --retry-delay 1 --retry-all-errors "$1" >/dev/null; }
          node node_modules/diorama-sdk/bin/diorama.js start --no-browser --offline --port 8000 &
          preview=$!
          answers http://127.0.0.1:8000/about
          kill "$preview"
          node node_modules/diorama-sdk/bin/diorama.js serve --port 8100 &
          server=$!
          answers http://127.0.0.1:8100/health
          kill "$server"
