# Two nodes behind Caddy, on one PostgreSQL and a bucket of yours. docs/operations.md has the steps.
x-node: &node
  build: ..
  volumes: ["${PROJECT:?Set PROJECT to your project's folder}:/project:ro"]
  environment:
    QUOIN_DATABASE: postgres://quoin:${POSTGRES_PASSWORD:?}@postgres/quoin
    QUOIN_ASSETS: ${QUOIN_ASSETS:?Set it to s3://bucket/prefix}
    QUOIN_PROXIES: 172.28.0.0/24
    AWS_ACCESS_KEY_ID:
    AWS_SECRET_ACCESS_KEY:
    AWS_REGION:
    AWS_ENDPOINT_URL:
  depends_on:
    postgres: { condition: service_healthy }
  stop_grace_period: 40s
  restart: unless-stopped

services:
  one: *node
  two: *node
  proxy:
    image: caddy:2
    command: caddy reverse-proxy --from ${DOMAIN:-localhost} --to one:3000 --to two:3000
    ports: ["80:80", "443:443"]
    volumes: [certificates:/data]
    restart: unless-stopped
  postgres:
    image: postgres:17
    environment: { POSTGRES_USER: quoin, POSTGRES_PASSWORD: "${POSTGRES_PASSWORD:?}" }
    volumes: [content:/var/lib/postgresql/data]
    healthcheck: { test: pg_isready -h 127.0.0.1 -U quoin, interval: 2s, retries: 30 }
    restart: unless-stopped

networks:
  default: { ipam: { config: [{ subnet: 172.28.0.0/24 }] } }

volumes: { content: {}, certificates: {} }
