"""What every package shares: errors, limits, units and the reading of typed files."""
