"""Each `scripts/benchmark_NAME.py` is a link to this file, as those commands were released."""

import sys
from pathlib import Path

if __name__ == "__main__":
    link = Path(sys.argv[0])
    sys.path[0] = str(link.parent.resolve().parent)
    from scripts.benchmarks.cli import main

    main([link.stem.removeprefix("benchmark_").replace("_", "-"), *sys.argv[1:]])
