"""The processes and trained parsers that several benchmarks share."""
