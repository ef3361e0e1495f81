# echo LEDGER_ORIGIN=log.example/releases > config/.env
# docker compose -f config/compose.yaml up --build -d
# docker compose -f config/compose.yaml exec ledger ledger-server token create laptop
# docker compose -f config/compose.yaml exec ledger ledger-server backup /var/backups/ledger
name: ledger-witness

services:
  ledger:
    build: ..
    restart: unless-stopped
    # Docker restarts whatever the exit code, so a refused start waits, and shows as unhealthy.
    command: [serve, --wait-if-refused]
    environment:
      LEDGER_SERVER_ORIGIN: ${LEDGER_ORIGIN:?set it in config/.env to the log's permanent name, such as log.example/releases}
      LEDGER_SERVER_PUBLIC_URL: http://127.0.0.1:8080
      LEDGER_SERVER_LOGGING_FORMAT: json
    # Loopback only. Set up TLS, here or in a proxy, before you publish the port any further.
    ports:
      - 127.0.0.1:8080:8080
    volumes:
      - data:/var/lib/ledger
      # Best on another disk: set LEDGER_BACKUPS to the full path of a folder that user 10001 owns.
      - ${LEDGER_BACKUPS:-backups}:/var/backups/ledger
    read_only: true
    tmpfs:
      - /tmp
    cap_drop:
      - ALL
    security_opt:
      - no-new-privileges:true
    mem_limit: 1g
    stop_grace_period: 30s

volumes:
  data:
  backups:
