"""Compiled placement. Private: everything here may change between releases.

Link `l` has the directions `2l` (forward) and `2l + 1` (reverse). Risks are numbered links first,
then nodes, then SRLGs. Bandwidths are scaled integers.
"""
