"""Forms, each of which turns what was typed into the engine's own objects."""
