"""Checks for loads that cannot be right: their time axis, their channels' signals, and their means.

They run on every file, so each costs a pass or two over the values. A note holds a figure of the file only where the
cure needs it, so that notes merge over files.
"""
