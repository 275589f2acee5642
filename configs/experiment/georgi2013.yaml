# @package _global_
# Georgi, Xia and Lewis (2013): glossed examples. Add projection.corrections=FILE.
defaults:
  - override /projection: quirk

regime: projection
