import sys
from pathlib import Path

# `scripts` is not installed with xparse.
sys.path.insert(0, str(Path(__file__).resolve().parents[2]))
