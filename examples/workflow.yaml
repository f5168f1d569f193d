name: CI
on: [push]

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minute: 10
    steps:
      - uses: actions/setup-python@v5
        with:
          python-version: 3.10
      - run: make test
