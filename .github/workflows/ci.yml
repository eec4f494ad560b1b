name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v5
        with:
          # make test-release and test-deploy check out earlier releases.
          fetch-depth: 0
      - uses: actions/setup-node@v5
        with:
          node-version: 26
          cache: npm
      - uses: mamba-org/setup-micromamba@v2
        with:
          init-shell: none
      - uses: actions/cache@v4
        with:
          path: ~/.cache/todo-stack
          key: deploy-tools-${{ hashFiles('test/deploy/tools.ts') }}
      - run: .ci/run
        env:
          CHROMIUM: /usr/bin/google-chrome
