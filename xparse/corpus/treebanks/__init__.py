"""Treebanks by name: the catalog, releases, and fetching them."""
