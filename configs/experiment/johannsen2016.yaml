# @package _global_
# Johannsen, Agić and Søgaard (2016): joint projection of tags and trees.
defaults:
  - override /projection: joint

regime: projection
