# All trials share the cached stages before the last: the helper parsers keep the batch they were given.
trials: 20
space:
  optim.lr: {low: 0.001, high: 0.01, log: true}
  optim.loss: [head, crf]
  optim.batch_words: [200, 400, 800]
  model.dropout: {low: 0.1, high: 0.5}
  model.word_dropout: {low: 0.0, high: 0.5}
