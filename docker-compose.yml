# The three secrets have no defaults: docs/deployment.md shows how to write them to .env.
name: netprotect

x-netprotect: &netprotect
  build: .
  init: true
  restart: unless-stopped
  environment:
    DATABASE_URL: postgresql://netprotect:${POSTGRES_PASSWORD:?set it in .env}@postgres:5432/netprotect
    REDIS_URL: redis://:${REDIS_PASSWORD:?set it in .env}@redis:6379/0
    NETPROTECT_SECRET_KEY: ${NETPROTECT_SECRET_KEY:?set it in .env}
    NETPROTECT_URL: ${NETPROTECT_URL:-http://localhost:8000}
    NETPROTECT_HOSTS: ${NETPROTECT_HOSTS:-}
    NETPROTECT_MAX_ACTIVE_RUNS: ${NETPROTECT_MAX_ACTIVE_RUNS:-}
    NETPROTECT_MAX_PLAN_MB: ${NETPROTECT_MAX_PLAN_MB:-}
    NETPROTECT_MAX_QUEUED_DEMANDS: ${NETPROTECT_MAX_QUEUED_DEMANDS:-}
    FORWARDED_ALLOW_IPS: ${FORWARDED_ALLOW_IPS:-127.0.0.1}
  depends_on:
    postgres: { condition: service_healthy }
    redis: { condition: service_healthy }

x-checks: &checks
  interval: 15s
  timeout: 10s
  retries: 4
  start_period: 60s

services:
  web:
    <<: *netprotect
    command: [netprotect, serve, --host, 0.0.0.0, --port, "8000", --cores, "0"]
    ports: ["127.0.0.1:8000:8000"]
    volumes: ["web:/data"]
    healthcheck:
      <<: *checks
      test: [CMD, netprotect, health, server, --port, "8000"]

  worker:
    <<: *netprotect
    command: [netprotect, worker]
    healthcheck:
      <<: *checks
      test: [CMD, netprotect, health, worker]

  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: netprotect
      POSTGRES_DB: netprotect
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      <<: *checks
      test: [CMD, pg_isready, --host, 127.0.0.1, --port, "5432", --username, netprotect]

  # It only passes on nudges, so it keeps nothing on disk.
  redis:
    image: redis:7
    restart: unless-stopped
    command: [redis-server, --port, "6379", --save, "", --requirepass, "${REDIS_PASSWORD:?set it in .env}"]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?set it in .env}
    healthcheck:
      <<: *checks
      test: [CMD, redis-cli, -e, -p, "6379", ping]

volumes:
  postgres:
  web:
