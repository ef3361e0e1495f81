# Three nodes on a bucket, behind nginx. docs/operators/cluster.md explains each step.
#
#   1. Put LEDGER_ORIGIN, LEDGER_BUCKET, AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY in config/.env, and
#      LEDGER_REGION or LEDGER_ENDPOINT if the bucket is not in AWS's us-east-1.
#   2. docker compose -f config/compose-cluster.yaml run --build --rm init
#   3. docker compose -f config/compose-cluster.yaml up --build -d
#   4. docker compose -f config/compose-cluster.yaml exec node-1 ledger-server token create laptop
#
# One machine shows how it works. To survive the loss of a machine, run each node on its own.
name: ledger-witness-cluster

x-environment: &environment
  AWS_ACCESS_KEY_ID: ${AWS_ACCESS_KEY_ID:?set it in config/.env}
  AWS_SECRET_ACCESS_KEY: ${AWS_SECRET_ACCESS_KEY:?set it in config/.env}
  LEDGER_SERVER_ORIGIN: ${LEDGER_ORIGIN:?set it in config/.env to the log's permanent name, such as log.example/releases}
  LEDGER_SERVER_PUBLIC_URL: http://127.0.0.1:8080
  LEDGER_SERVER_TRUSTED_PROXIES: 172.30.0.2
  LEDGER_SERVER_LOGGING_FORMAT: json
  LEDGER_SERVER_KEYS_LOG: /etc/ledger-server/log.key
  LEDGER_SERVER_KEYS_WITNESS: /etc/ledger-server/witness.key
  LEDGER_SERVER_CLUSTER_SECRET_FILE: /etc/ledger-server/cluster.secret
  LEDGER_SERVER_CLUSTER_BUCKET: ${LEDGER_BUCKET:?set it in config/.env to a bucket and an empty prefix, such as s3://logs/acme}
  LEDGER_SERVER_CLUSTER_REGION: ${LEDGER_REGION:-us-east-1}
  LEDGER_SERVER_CLUSTER_ENDPOINT: ${LEDGER_ENDPOINT:-https://s3.${LEDGER_REGION:-us-east-1}.amazonaws.com}

x-container: &container
  build: ..
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  mem_limit: 1g

# A start also fails while the bucket is out of reach, so a node exits and Docker tries again.
x-node: &node
  <<: *container
  restart: unless-stopped
  stop_grace_period: 30s

services:
  # Makes the keys and the secret if they are missing, and then the log. Keep a copy of the "secrets" volume.
  init:
    <<: *container
    profiles: [init]
    environment: *environment
    volumes: ["node-1:/var/lib/ledger", "secrets:/etc/ledger-server"]
    entrypoint: [sh, -ec]
    command:
      - |
        umask 077
        for key in "$$LEDGER_SERVER_KEYS_LOG" "$$LEDGER_SERVER_KEYS_WITNESS"; do
          [ -e "$$key" ] || openssl genpkey -algorithm ed25519 -out "$$key"
        done
        exec ledger-server cluster init

  node-1:
    <<: *node
    environment: {<<: *environment, LEDGER_SERVER_CLUSTER_NODE_URL: "http://node-1:8080"}
    volumes: ["node-1:/var/lib/ledger", "secrets:/etc/ledger-server:ro"]
    networks: {default: {ipv4_address: 172.30.0.11}}

  node-2:
    <<: *node
    environment: {<<: *environment, LEDGER_SERVER_CLUSTER_NODE_URL: "http://node-2:8080"}
    volumes: ["node-2:/var/lib/ledger", "secrets:/etc/ledger-server:ro"]
    networks: {default: {ipv4_address: 172.30.0.12}}

  node-3:
    <<: *node
    environment: {<<: *environment, LEDGER_SERVER_CLUSTER_NODE_URL: "http://node-3:8080"}
    volumes: ["node-3:/var/lib/ledger", "secrets:/etc/ledger-server:ro"]
    networks: {default: {ipv4_address: 172.30.0.13}}

  balancer:
    image: nginx:stable-alpine
    restart: unless-stopped
    # Loopback only. Set up TLS before you publish the port any further.
    ports: ["127.0.0.1:8080:8080"]
    volumes: ["./nginx-cluster.conf:/etc/nginx/conf.d/default.conf:ro"]
    networks: {default: {ipv4_address: 172.30.0.2}}

networks:
  default:
    ipam:
      config:
        - {subnet: 172.30.0.0/24, ip_range: 172.30.0.128/25}

volumes:
  node-1:
  node-2:
  node-3:
  secrets:
