# @package _global_
# Smith and Smith (2004): the small target parser for `xparse parse --translation`.
regime: supervised
optim:
  loss: crf
