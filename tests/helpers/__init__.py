"""What several tests share. `programs/` holds the scripts that tests start as processes."""

from pathlib import Path

PROGRAMS = Path(__file__).with_name("programs")
