# @package optim.optimizer
# Needs a far higher optim.lr than AdamW.
_target_: torch.optim.SGD
momentum: 0.9
