# For `wandb sweep`, not for Hydra. Copy it, fill in the data, then run `wandb agent SWEEP_ID`.
method: bayes
metric: {name: objective, goal: maximize}
parameters:
  optim.lr: {distribution: log_uniform_values, min: 0.001, max: 0.01}
  optim.loss: {values: [head, crf]}
  model.dropout: {min: 0.1, max: 0.5}
  model.word_dropout: {min: 0.0, max: 0.5}
command:
  - xparse
  - train
  - logger=wandb
  - logger.upload=false
  - data.target=target.conllu
  - data.sources=sources
  - output_dir=outputs/${oc.env:WANDB_RUN_ID}
  - ${args_no_hyphens}
