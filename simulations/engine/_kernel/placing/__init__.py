"""What the reserved strategies keep of a trial: its demands, reservations and totals."""
