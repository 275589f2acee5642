# trainer.devices counts the GPUs of one node.
accelerator: cuda
strategy: ddp
devices: 4
num_nodes: 2
precision: bf16-mixed
