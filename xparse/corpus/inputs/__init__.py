"""What a user names as an input: paths, folders, archives, and the texts inside them."""
