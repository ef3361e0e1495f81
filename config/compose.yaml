# docker compose -f config/compose.yaml up --build -d
# docker compose -f config/compose.yaml exec ledger ledger-server token create laptop
name: ledger-witness

services:
  ledger:
    build: ..
    restart: unless-stopped
    environment:
      LEDGER_SERVER_PUBLIC_URL: http://127.0.0.1:8080
      LEDGER_SERVER_LOGGING_FORMAT: json
    # Loopback only. Set up TLS, here or in a proxy, before you publish the port any further.
    ports:
      - 127.0.0.1:8080:8080
    volumes:
      - data:/var/lib/ledger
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
