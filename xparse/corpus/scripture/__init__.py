"""Bibles: verse references, versifications, and one reader for each format."""
