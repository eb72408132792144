"""Sets up the routed kernel: a network's tables, traffic on them, and a trial's plan."""
