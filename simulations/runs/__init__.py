"""Starting runs and scenarios, and every change of their state."""
