"""A straight line through readings: its value at a chosen point, and its slope.

methods/       the protocol, the registry, and the ways to fit the line
measurands.py  the value and the slope, for the routine that runs methods and takes δ
residuals.py   the checks of the residuals, and their warnings
one_line.py    a user's line: its results, the one to state, and its record
curves.py      what the figures show
"""
