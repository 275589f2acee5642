"""Bringing files of public repositories into the cache, each held to a checksum."""
