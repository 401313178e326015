name: Test and build

on: [push, pull_request]

permissions:
  contents: read

jobs:
  binary:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - run: cargo test --locked
      - run: cargo run --locked --release -- demo
      - uses: actions/upload-artifact@v4
        with:
          name: voxwright-${{ matrix.os }}
          path: |
            target/release/voxwright
            target/release/voxwright.exe
