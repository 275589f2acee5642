"""One module for each benchmark, with `add_arguments(parser)` and `run(chosen, cache, tables)`.

`TRIAL_FLAGS` names the arguments that must have their defaults for a table to be published.
"""
