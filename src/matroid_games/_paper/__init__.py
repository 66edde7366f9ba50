"""Baïou and Barahona's own algorithms, to be read beside their paper. No loop's length depends on a weight.

There is a file for each section, in the paper's symbols and with its equation numbers. `black_boxes` has the methods
that it only cites. All is plain Python in exact fractions, and none of the fast solvers is used.
"""
