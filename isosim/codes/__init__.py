"""Rules of design codes. They were not checked against the standards' own text."""
