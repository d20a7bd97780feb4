"""Files of an orbit's path over a span of dates."""
