"""Turns stored results into what pages and sockets show."""
