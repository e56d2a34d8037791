"""What every layer may use: errors, constants, array types, citations and late imports."""
