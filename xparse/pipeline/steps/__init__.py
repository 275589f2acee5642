"""The steps of a run. Each is a function of its inputs alone; a regime puts them in order."""
