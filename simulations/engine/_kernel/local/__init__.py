"""The strategies that back up each hop, one-to-one or by bypass. Start at `placement`."""
