services:
  rulegraft:
    build: .
    environment:
      RULEGRAFT_DATABASE_URL: postgres://rulegraft@database/rulegraft
      # Apart from the URL, so that it needs no escaping.
      PGPASSWORD: ${DATABASE_PASSWORD:?Choose a password for PostgreSQL}
      RULEGRAFT_ADMIN_PASSWORD: ${RULEGRAFT_ADMIN_PASSWORD:-}
    ports: ['127.0.0.1:5611:5611']
    depends_on:
      database:
        condition: service_healthy
    # The server lets requests under way finish for 25 seconds.
    stop_grace_period: 30s
    restart: unless-stopped

  database:
    image: postgres:17
    environment:
      POSTGRES_USER: rulegraft
      POSTGRES_PASSWORD: ${DATABASE_PASSWORD:?Choose a password for PostgreSQL}
    volumes: ['database:/var/lib/postgresql/data']
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, rulegraft]
      interval: 2s
      retries: 30
    restart: unless-stopped

volumes:
  database:
