"""What is wrong or inconsistent in trees, and decoding trees that break no rule. No torch."""
