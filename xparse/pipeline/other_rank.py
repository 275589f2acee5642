"""The program of a rank that the first one starts. Its settings come on stdin."""

import logging
import pickle
import sys

from xparse.pipeline.run import train
from xparse.support.errors import InputError
from xparse.training.children import end_with_parent

if __name__ == "__main__":
    settings, level = pickle.load(sys.stdin.buffer)  # a pipe that only its parent can write to
    end_with_parent()
    log = logging.getLogger("xparse")
    log.addHandler(logging.StreamHandler())
    log.setLevel(level)
    try:
        train(settings)
    except InputError as error:
        sys.exit(f"xparse: error: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
