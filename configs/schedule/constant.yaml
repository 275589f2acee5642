# @package optim.schedule
# After the warm-up, the rate stays.
_target_: xparse.training.optimizers.constant
