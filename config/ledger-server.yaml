# Settings for `ledger-server serve --config FILE`. Every one is optional, and the values shown are the defaults.
# The environment overrides this file (limits.connections is LEDGER_SERVER_LIMITS_CONNECTIONS), and flags override both.
# A relative path starts from this file's folder. `ledger-server serve --config FILE --check` reads it and stops.

# The database, keys and tokens. Default: ./data in the working directory.
#data: /var/lib/ledger

# Where to listen. Port 0 picks a free one.
listen: 127.0.0.1:8080

# The URL that /v1/policy gives clients. Set it behind a proxy, or when listening on 0.0.0.0.
#public_url: https://log.example

# The log's name. It is permanent and must be unique in the world. Default: a random one, chosen at the first start.
#origin: log.example/releases

# Who may read the log: open, or token.
reads: open

# Who may pin a new author: token, or open.
registration: token

# Whose packs may be anchored without a token: registered, or open.
anchors: registered

sigstore:
  # Sigstore's trusted_root.json. Without it, keyless packs are refused.
  #trusted_root: /etc/ledger-server/trusted_root.json

# The addresses or CIDR blocks whose X-Forwarded-For header is believed.
trusted_proxies: []

# PEM files. With both set, the server speaks only HTTPS, as HTTP/2 or HTTP/1.1.
tls:
  #certificate: /etc/ledger-server/fullchain.pem
  #key: /etc/ledger-server/privkey.pem

keys:
  # Keys kept outside the data directory: files, pkcs11:URI or ssh-agent:FINGERPRINT. With these, `ledger-server init`
  # makes the log. List two while replacing one.
  log: []
  witness: []
  # How long a token or an agent that holds one of these keys may take to sign.
  timeout: 5s
  # Whether to add a post-quantum ML-DSA-44 cosignature.
  ml_dsa: false

# The outside witnesses that cosign this log. Each item is a witness's key, a space, and its URL.
# A third word, such as 5m, gives that witness an interval of its own.
witnesses: []

# The time between requests to each witness. 0 asks for every checkpoint. Default: 1s, which is 86,400 requests a day,
# or a fifth of quorum_timeout if that is less and writes wait for a quorum.
#witness_interval: 1s

# How many of them must cosign before a checkpoint is published. Default: a majority. 0 never waits.
#quorum: 1

# How long a write waits for that quorum before it is answered with quorum_unavailable.
quorum_timeout: 5s

# How often an idle log has its checkpoint dated anew.
renewal: 30s

# URLs or folders of mirrors. The server refuses to start if one holds a checkpoint that its database lacks.
mirrors: []

# The other logs that this server witnesses. Each item is the key on a "log" line of that log's policy.
witness_for: []

# With a bucket, this server is one node of a cluster. docs/operators/cluster.md says how to make one.
cluster:
  #bucket: s3://logs/acme
  # The store's URL, if it is not AWS.
  #endpoint: https://s3.example.com
  region: us-east-1
  # Where the other nodes reach this one.
  #node_url: https://node-1.example.com:8080
  # The same file on every node. `ledger-server cluster init` writes it.
  #secret_file: /etc/ledger-server/cluster.secret
  # How long the writer may be silent before another node takes over.
  takeover: 5s

limits:
  # For each client address, without a token. Anchors and statements are counted apart.
  writes_per_second: 200
  # For each author. The first revocation of an epoch, or closure, is never refused.
  statements_per_day: 1000
  # Writes waiting for their turn.
  anchor_queue: 16384
  statement_queue: 1024
  # Memory for request bodies over 16 KiB, and as much again for such replies.
  bytes_in_flight: 32MiB
  # Loopback and trusted proxies count only towards the first of these.
  connections: 2048
  connections_per_address: 256
  # Time for a connection to bring its next request line and headers.
  idle_timeout: 30s
  # Time for a request's body to arrive.
  request_timeout: 60s
  # Time for requests in flight to be answered after SIGTERM.
  drain_timeout: 8s

metrics:
  # Serve /metrics only here, in plain HTTP, with /healthz and /readyz beside it.
  #listen: 127.0.0.1:9464

logging:
  # Lines on standard error: text, or json.
  format: text
  # debug, info, warn or error.
  level: info
