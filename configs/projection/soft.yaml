# Votes from all sources, kept as distributions (Agić et al. 2016).
method: soft
