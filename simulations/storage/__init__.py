"""What is stored, as the engine's objects: networks, plans, and what runs have found."""
