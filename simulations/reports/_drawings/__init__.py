"""The map and the charts, as SVG."""
