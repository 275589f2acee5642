"""Bible translations by name: the catalog, the eBible corpus, and fetching them."""
