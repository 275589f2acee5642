# @package _global_
# Agić et al. (2016): soft projection from many sources.
regime: projection
