"""How each command lays out its result."""
