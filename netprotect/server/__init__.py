"""The processes behind `netprotect serve` and `netprotect worker`. Private."""
