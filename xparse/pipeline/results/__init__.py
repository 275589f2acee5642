"""What a run says of itself: scores, summaries, logs and rankings."""
