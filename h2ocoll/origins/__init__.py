"""Where cross sections come from. Each origin is an `Origin`, and a line in `choice`."""
