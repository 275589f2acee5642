# @package _global_
# XLM-R, tuned, on one GPU. The values are the usual ones for such parsers, and are not measured.
defaults:
  - override /encoder: transformer
  - override /trainer: gpu

regime: both
encoder:
  name: FacebookAI/xlm-roberta-base
  layers: [4, 6, 8, 10, 12]
  # All layers, but not the embeddings: the pieces that training never sees must stay comparable.
  tune: 12
  lr: 2.0e-5
# The helper parsers take these sizes and batches too.
model:
  embedding: 192
  hidden: 256
  arc: 384
  label: 96
optim:
  lr: 1.0e-3
  batch_words: 2000
  warmup: 0.1
  max_steps: 10000
transfer:
  # Up to 12 million words of treebanks for the sources' parser, and 6 million for transfer.
  source_steps: 6000
  steps: 3000
