import sys
from pathlib import Path

# The scripts import each other by bare name, as they do when one of them is run.
sys.path.append(str(Path(__file__).resolve().parents[2] / "scripts"))
