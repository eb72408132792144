"""Hop-by-hop routing, worked by destination: no path is ever listed.

Metrics are scaled integers. Traffic is split evenly, so loads are floating point.
"""
