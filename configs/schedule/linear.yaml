# @package optim.schedule
# After the warm-up, the rate falls in a line to 0.
_target_: xparse.training.optimizers.linear
