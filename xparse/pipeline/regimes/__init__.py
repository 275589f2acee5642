"""One file for each regime, which lists its steps in their order."""
