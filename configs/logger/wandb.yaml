# Needs `wandb login`, or logger.offline=true.
kind: wandb
