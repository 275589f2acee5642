"""What a parser reads of each word: one file for each kind of features, and one table."""
