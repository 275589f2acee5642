# For glossed examples (Quirk et al. 2005); takes projection.corrections.
method: quirk
