"""What failures do to a reserved plan."""
