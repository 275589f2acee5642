"""Words in scripts that put no spaces between them: finding them in a text, and cutting by them."""
