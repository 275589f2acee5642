# Several devices on one machine. optim.batch_words is shared between them.
strategy: ddp
devices: 2
