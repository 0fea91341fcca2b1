name: Tests

on:
  push:
  pull_request:

permissions:
  contents: read

concurrency:
  group: tests-${{ github.ref }}
  cancel-in-progress: true

jobs:
  verify:
    name: JDK ${{ matrix.java }}
    runs-on: ubuntu-latest
    timeout-minutes: 40
    strategy:
      fail-fast: false
      matrix:
        java: [17, 25]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-java@v4
        with:
          distribution: temurin
          java-version: ${{ matrix.java }}
          cache: maven
      - run: .ci/run
      - name: Two first runs at once, in a clone whose path has spaces
        run: |
          git clone "file://$GITHUB_WORKSPACE" "$RUNNER_TEMP/a fresh clone"
          cd "$RUNNER_TEMP/a fresh clone"
          ./ptcheck profiles &
          ./ptcheck check scenarios/races
          wait $!
      - name: Keep the archive
        if: matrix.java == 17
        uses: actions/upload-artifact@v4
        with:
          name: ptcheck
          path: distribution/target/ptcheck-*.tar.gz
      - name: Keep the reports of a failure
        if: failure()
        uses: actions/upload-artifact@v4
        with:
          name: reports-jdk-${{ matrix.java }}
          path: |
            */target/*-reports/
