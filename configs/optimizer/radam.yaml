# @package optim.optimizer
# Rectified Adam.
_target_: torch.optim.RAdam
decoupled_weight_decay: true
