"""Questions asked of results: explain, compare and reweight."""
