# @package _global_
# A parser from a New Testament, or a part of one. Only data.target is left to name.
defaults:
  - override /encoder: auto

regime: both
data:
  sources: bible:default
  treebanks: ud:world
