"""The inner loops of the capacity planner."""
