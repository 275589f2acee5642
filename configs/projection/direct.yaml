# Arcs copied along hard links (Hwa et al. 2005).
method: direct
