"""The formats of texts and treebanks: one reader a file, and one table of them."""
