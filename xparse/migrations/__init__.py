"""What earlier releases stored, turned into today's formats as it is loaded.

Each module has one function for each version, which gives the next. No other code knows of them.
"""
