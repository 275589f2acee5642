"""What is on disk: the file of trees, its history, and the journal of all other work."""
