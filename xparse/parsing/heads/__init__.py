"""What a parser predicts of each word: one file for each column, and one table."""
