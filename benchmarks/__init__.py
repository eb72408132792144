"""Speed and quality, measured. `python -m benchmarks` runs them all."""
