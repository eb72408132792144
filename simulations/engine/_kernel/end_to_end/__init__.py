"""The strategies whose backups run from ingress to egress. Start at `placement`."""
