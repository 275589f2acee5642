# @package _global_
# The recipe of encoder=auto with more data, layers and steps, on one GPU. It is not measured.
defaults:
  - override /encoder: auto
  - override /trainer: gpu

regime: both
encoder:
  name: FacebookAI/xlm-roberta-base
  layers: [4, 6, 8, 10, 12]
  # All layers, but not the embeddings: the pieces that training never sees must stay comparable.
  tune: 12
  lr: 2.0e-5
base:
  # Up to 12 million words of treebanks, and 1 million of the target.
  steps: 6000
  batch_words: 2000
  target_steps: 1000
  target_batch_words: 1000
  tune: 12
  width: 768
  lr: 1.0e-3
  encoder_lr: 5.0e-5
  encoder_dropout: 0.1
# The chars parser and the transfer parser take these sizes and batches.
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
  source_steps: 6000
  steps: 3000
