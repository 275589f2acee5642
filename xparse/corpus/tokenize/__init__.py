"""Running text to words and sentences."""
