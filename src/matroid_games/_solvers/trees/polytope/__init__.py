"""The forest polytope: no node set S holds more than |S| − 1. A set that does is *violated*, and one at it *tight*."""
