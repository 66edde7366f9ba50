"""The games. Input is validated here, once; below this layer elements are the numbers 0 to m − 1."""
