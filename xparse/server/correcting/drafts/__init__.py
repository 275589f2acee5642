"""Changes to one sentence. Nothing here reads a file or runs a parser."""
