# @package optim.optimizer
# AdamW with betas of 0.9 and 0.95.
_target_: xparse.training.optimizers.adamw
