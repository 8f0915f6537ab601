# Copy exdate.env.example to .env in this folder and fill it in. Then: docker compose up --build --detach
name: exdate

x-exdate: &exdate
  image: exdate
  pull_policy: never
  init: true
  env_file: .env
  environment:
    DATABASE_URL: postgres://exdate:${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}@postgres/exdate
    REDIS_URL: redis://redis/0
    EXDATE_ENCRYPTION_KEYS: ${EXDATE_ENCRYPTION_KEYS:?Set EXDATE_ENCRYPTION_KEYS in .env}
  volumes:
    - data:/var/lib/exdate
  restart: unless-stopped
  stop_grace_period: 30s
  depends_on:
    migrate:
      condition: service_completed_successfully
    redis:
      condition: service_started

services:
  migrate:
    <<: *exdate
    build:
      context: ..
      dockerfile: deploy/Dockerfile
    command: [migrate, --no-input]
    restart: "no"
    depends_on:
      postgres:
        condition: service_healthy

  # Only on request: docker compose run --rm -T restore < BACKUP
  # It starts the database alone, since a backup from an older version needs one that has not been migrated.
  restore:
    <<: *exdate
    profiles: [restore]
    command: [restore, "-"]
    restart: "no"
    depends_on:
      postgres:
        condition: service_healthy

  web:
    <<: *exdate
    # On loopback only: put a proxy that ends TLS in front of it.
    ports:
      - 127.0.0.1:8000:8000
    healthcheck:
      test: [CMD, python, -c, "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8000/healthz')"]
      interval: 15s
      start_period: 30s

  beat:
    <<: *exdate
    command: [beat]

  evening:
    <<: *exdate
    command: [worker, evening]
    deploy:
      replicas: 2

  uploads:
    <<: *exdate
    command: [worker, uploads]

  delivery:
    <<: *exdate
    command: [worker, delivery]

  postgres:
    image: postgres:17
    environment:
      POSTGRES_USER: exdate
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD}
    volumes:
      - postgres:/var/lib/postgresql/data
    restart: unless-stopped
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, exdate]
      interval: 5s
      start_period: 30s

  redis:
    image: redis:7
    # It holds nothing that must be kept: the schedule is in PostgreSQL.
    command: [redis-server, --save, ""]
    restart: unless-stopped

volumes:
  data:
  postgres:
