"""From corrected trees, a word list and plain text to a better parser."""
