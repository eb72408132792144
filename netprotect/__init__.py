"""NetProtect's Django project and its command. The library is in `simulations`."""
