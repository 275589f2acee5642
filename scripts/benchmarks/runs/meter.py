"""`meter.py REPORT COMMAND...` runs the command, and writes its cost to the file `REPORT`.

Linux counts a parent's memory into its child's peak, so the parent must be as small as this.
"""

import json
import os
import sys
import time
from pathlib import Path

if __name__ == "__main__":
    report, *command = sys.argv[1:]
    start = time.perf_counter()
    _, status, usage = os.wait4(os.posix_spawnp(command[0], command, os.environ), 0)
    cost = {
        "seconds": time.perf_counter() - start,
        "cpu_seconds": usage.ru_utime + usage.ru_stime,
        "peak_mb": usage.ru_maxrss / 1024,  # Linux counts in kilobytes
    }
    Path(report).write_text(json.dumps(cost))
    sys.exit(os.waitstatus_to_exitcode(status))
