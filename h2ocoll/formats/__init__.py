"""The file formats of results: LAMDA, CSV and JSON."""
