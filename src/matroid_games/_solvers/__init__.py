"""The algorithms. Every game answers four questions, each in the module of that name in the game's package:

separation      Which cut is most violated under these capacities? Newton's method over it gives the value.
levels          Which usage is lexicographically least?
cheapest        Which usage costs least, under a convex cost for each element? With its dual.
decomposition   Which mixture of pure strategies has this usage?

Its `solver` puts them together. What several games need is in `core`, `flows`, `digraphs` and `matroids`.
"""
