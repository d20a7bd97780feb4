"""Files of orbits as columns, a block of rows at a time."""
