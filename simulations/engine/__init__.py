"""Strategies, failures and planning on a network. It needs no Django."""

__all__: list[str] = []
