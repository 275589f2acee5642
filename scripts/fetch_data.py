"""Fetch the public data that the benchmarks read: see docs/reproducing.md."""

import sys
from pathlib import Path

if __name__ == "__main__":
    sys.path[0] = str(Path(__file__).resolve().parents[1])
    from scripts.benchmarks.data.fetching.command import main

    sys.exit(main())
