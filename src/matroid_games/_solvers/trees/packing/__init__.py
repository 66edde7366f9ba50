"""Packings of spanning trees that do not go by splitting off."""
