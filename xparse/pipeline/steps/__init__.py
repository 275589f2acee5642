"""The steps of a run whose results are kept in the stage cache."""
