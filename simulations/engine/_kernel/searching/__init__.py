"""Shortest paths, for every family that prices links in its own way."""
