# GPUs before Ampere need trainer.precision=16-mixed.
accelerator: cuda
precision: bf16-mixed
