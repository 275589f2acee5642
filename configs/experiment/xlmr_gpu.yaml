# @package _global_
# XLM-R, all layers tuned, on one GPU. A starting point: it has not been measured.
defaults:
  - override /encoder: transformer
  - override /trainer: gpu

regime: both
encoder:
  name: FacebookAI/xlm-roberta-base
  layers: [4, 6, 8, 10, 12]
  tune: -1
  lr: 2.0e-5
optim:
  lr: 2.0e-3
  batch_words: 1000
  warmup: 0.1
  max_steps: 20000
transfer:
  steps: 6000
