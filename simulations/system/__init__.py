"""The broker, the health of the services, and the processes beside the web process."""
