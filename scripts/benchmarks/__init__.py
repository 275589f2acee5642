"""The benchmarks behind docs/results: `python -m scripts.benchmarks --help`."""
