"""Damage-equivalent loads and Markov matrices: the subject of `del`."""
