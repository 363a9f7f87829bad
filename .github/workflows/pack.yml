# Attaches the instructor's pack to each release, so that an instructor needs no Python.
name: Pack

on:
  release:
    types: [published]

permissions:
  contents: write

jobs:
  attach:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: python start.py pack ratestd-pack
      - run: python -m zipfile --create ratestd-pack.zip ratestd-pack
      - run: gh release upload "$TAG" ratestd-pack.zip --clobber
        env:
          GH_TOKEN: ${{ github.token }}
          TAG: ${{ github.event.release.tag_name }}
