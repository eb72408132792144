"""The search for link metrics, on top of the routed kernel's tables and sweeps."""
