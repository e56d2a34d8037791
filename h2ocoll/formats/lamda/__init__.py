"""LAMDA files, as RADEX and its relatives read them."""
