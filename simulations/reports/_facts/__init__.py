"""What a report is made from, and what is worked out from that once."""
