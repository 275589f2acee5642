"""The public data, and the splits that are made of it."""
