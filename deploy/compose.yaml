# Put the port files in deploy/site/ports, and the feeds file at deploy/site/feeds.toml.
# export POSTGRES_PASSWORD=$(openssl rand -hex 16)
# docker compose run --rm keelroom keelroom keys create first --role operator
# docker compose up --detach
name: keelroom
services:
  keelroom:
    build: ..
    environment:
      KEELROOM_DATABASE_URL: postgresql://keelroom@database/keelroom
      PGPASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}
      KEELROOM_PORTS_DIR: /site/ports
      KEELROOM_BUNDLED_PORTS: "false"
      # KEELROOM_FEEDS_FILE: /site/feeds.toml
      # PMS_SECRET: ${PMS_SECRET:?set PMS_SECRET}
    volumes: ["./site:/site:ro"]
    ports: ["127.0.0.1:8000:8000"]
    read_only: true
    tmpfs: [/tmp]
    cap_drop: [ALL]
    stop_grace_period: 35s
    restart: unless-stopped
    depends_on:
      database: { condition: service_healthy }
  database:
    image: postgres:15
    environment:
      POSTGRES_USER: keelroom
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=keelroom]
      interval: 5s
      retries: 12
    restart: unless-stopped
volumes:
  database:
