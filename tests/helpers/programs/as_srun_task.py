"""One task of an imitated `srun`, which runs several command lines: `as_srun_task.py COMMANDS`."""

import json
import os
import sys
import time

from xparse.cli.main import run
from xparse.training.module import ParserModule

RANK, step = int(os.environ["SLURM_PROCID"]), ParserModule.training_step


def noting(self, batch, index):
    optim = self.settings.optim
    if self.global_step == 0:
        print(json.dumps(["trained", optim.lr, self.trainer.world_size]), flush=True)
        steps.append(optim.lr)
    if RANK == 1 and len(steps) == 1 and self.global_step == 1:
        raise MemoryError("the first trial does not fit")
    return step(self, batch, index)


steps = []
ParserModule.training_step = noting
for arguments in json.loads(sys.argv[1]):
    if RANK == 0 and "overwrite=true" in arguments:
        time.sleep(1)  # so that the other task starts first
    print(json.dumps(["status", run(arguments)]), flush=True)
