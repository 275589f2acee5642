# @package optim.schedule
# After the warm-up, the rate falls along a cosine to 0.
_target_: xparse.training.optimizers.cosine
