"""Files and tables of observations."""
