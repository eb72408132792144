"""A module for each kind of report. It fills in a `Contents`, which every writer can take."""
