"""The notes that come with rates: on the user's own files and options, and on accuracy."""
