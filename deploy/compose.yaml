# In this folder:
#   echo "POSTGRES_PASSWORD=$(openssl rand -hex 24)" > .env
#   docker compose up --detach --build
# Every BCFHUB_ setting in .env reaches the hub.
name: bcfhub

services:
  hub:
    build:
      context: ..
      dockerfile: deploy/Dockerfile
    env_file: .env
    environment:
      DATABASE_URL: postgres://bcfhub:${POSTGRES_PASSWORD}@database/bcfhub?sslmode=disable
    ports: ["127.0.0.1:8080:8080"]
    volumes: ["files:/data"]
    depends_on:
      database:
        condition: service_healthy
    stop_grace_period: 1m
    restart: unless-stopped

  database:
    image: postgres:17
    environment:
      POSTGRES_USER: bcfhub
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?put it in deploy/.env, in letters and digits}
    volumes: ["database:/var/lib/postgresql/data"]
    shm_size: 256mb
    healthcheck:
      # By TCP, since the image first runs a server on a socket alone, to set it up.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, bcfhub]
      interval: 2s
      retries: 30
    restart: unless-stopped

volumes:
  files:
  database:
