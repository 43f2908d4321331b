"""Readers of the files that describe sections."""
