"""Rules that mend projected trees."""
