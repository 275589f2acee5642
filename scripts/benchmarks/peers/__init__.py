"""Other tools, to compare xparse with."""
