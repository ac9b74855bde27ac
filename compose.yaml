# Set FAGOC_URL, FAGOC_SECRET_KEY and POSTGRES_PASSWORD in a file .env: see docs/deployment.md.
x-application: &application
  build: .
  restart: unless-stopped
  env_file: .env
  environment:
    DATABASE_URL: postgres://fagoc@database/fagoc
    PGPASSWORD: ${POSTGRES_PASSWORD:?}  # apart, since a URL cannot hold every character
    REDIS_URL: redis://queue:6379/0
  volumes: ["data:/data"]
  depends_on: [database, queue]

services:
  web:
    <<: *application
    command: [serve, --host, 0.0.0.0, --no-workers]
    ports: ["127.0.0.1:8000:8000"]
  solver:
    <<: *application
    command: [worker]
  files:  # with EMAIL_URL in .env, it also runs the mail worker, as a second process
    <<: *application
    command: [worker, --queue, files]
  database:
    image: postgres:17
    restart: unless-stopped
    environment: {POSTGRES_USER: fagoc, POSTGRES_PASSWORD: "${POSTGRES_PASSWORD:?}"}
    volumes: ["database:/var/lib/postgresql/data"]
  queue:
    image: valkey/valkey:8
    restart: unless-stopped

volumes:
  data:
  database:
