"""Rooted cuts and packings of arborescences, for the games on arborescences and on spanning trees."""
