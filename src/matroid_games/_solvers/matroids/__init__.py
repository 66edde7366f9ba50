"""What the games on one and on two matroids share: exchanges in each kind of matroid, and combinations of bases."""
