"""The supply game. It is a flow whose edges are the arcs of the elements, so each part puts its question to `flows`."""
