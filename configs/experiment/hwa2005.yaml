# @package _global_
# Hwa et al. (2005): direct projection with their filters for Spanish. Add projection.rules=FILE.
defaults:
  - override /projection: direct

regime: projection
projection:
  filters:
    paper: true
