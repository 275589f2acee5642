# @package _global_
# Søgaard (2011): delexicalized transfer from the 90% of lowest perplexity.
regime: delex
selection:
  keep: 0.9
  smoothed: false
  nearness: 0
