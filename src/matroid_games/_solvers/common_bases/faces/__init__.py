"""The sure way to decompose: Carathéodory's descent through faces."""
