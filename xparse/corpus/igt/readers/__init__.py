"""One reader for each format of glossed examples."""
