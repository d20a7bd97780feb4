"""One object's orbits through three of its observations."""
