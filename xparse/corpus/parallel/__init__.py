"""Which sentences of two texts, and which of their words, belong together."""
