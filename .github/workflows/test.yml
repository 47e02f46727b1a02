name: test
on: [push, pull_request]

jobs:
  linux:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0 # scripts/check-api builds the released commit.
      - uses: actions/setup-java@v4
        with:
          distribution: temurin
          java-version: |
            25
            17
      - run: CRYPTVIEW_OTHER_JAVA=$JAVA_HOME_25_X64 scripts/test
        env:
          CRYPTVIEW_KERNEL_SHELL: bash
      - run: scripts/package
      - run: scripts/test-deb

  macos:
    runs-on: macos-26
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0 # scripts/check-api builds the released commit.
      - uses: actions/setup-java@v4
        with:
          distribution: temurin
          java-version: 17
      - run: /bin/bash scripts/test
      - run: /bin/bash scripts/demo
