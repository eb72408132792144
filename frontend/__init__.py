"""The pages, websockets and HTTP API. Its routes are public; its Python names are private."""
