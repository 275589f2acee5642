"""All that follows a network's scores, for full and compact parsers alike. No torch."""
