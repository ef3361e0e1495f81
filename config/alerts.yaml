# Prometheus alert rules for a server that is scraped as the job "ledger".
groups:
  - name: ledger-witness
    rules:
      - alert: LedgerDown
        expr: up{job="ledger"} == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: The server does not answer. Verifiers turn undecided once their replicas are 15 minutes old.

      - alert: LedgerNotReady
        expr: ledger_ready == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: The log takes no writes, revocations included. /readyz names the cause.

      - alert: LedgerForkReported
        expr: increase(ledger_witness_fork_reports_total[1h]) > 0
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.witness }} claims to have seen another history of this log. The server's log says more."

      # If a quorum of witnesses may be asked only every few minutes, add that interval to the 300 seconds.
      - alert: LedgerCheckpointOld
        expr: ledger_checkpoint_age_seconds > 300
        labels: {severity: critical}
        annotations:
          summary: No checkpoint has been published for five minutes. Check the witnesses, the clock and the disk.

      - alert: LedgerDiskFilling
        expr: >-
          ledger_disk_free_bytes / ledger_disk_size_bytes < 0.1
          or predict_linear(ledger_disk_free_bytes[6h], 3 * 86400) < 0
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: The data directory's disk is nearly full, or will be within three days.

      - alert: LedgerCommitsSlow
        expr: rate(ledger_commit_seconds_sum[5m]) / rate(ledger_commit_seconds_count[5m]) > 0.25
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: A synced write takes over 250 ms on average. Check the disk.

      - alert: LedgerRequestsFailing
        expr: sum by (instance, route) (rate(ledger_http_replies_total{status=~"5.."}[5m])) > 0.1
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.route }} keeps answering 5xx. The server is overloaded, or its log names a fault."

      - alert: LedgerConnectionsRefused
        expr: rate(ledger_http_connections_refused_total[5m]) > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: Connections are being closed at limits.connections or limits.connections_per_address.

      - alert: LedgerHeapTight
        expr: jvm_gc_live_data_size_bytes / jvm_gc_max_data_size_bytes > 0.8
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: Live data fills over 80% of the heap. Lower limits.bytes_in_flight, or give the JVM more.

  # These fire only for the nodes of a cluster. Scrape each cluster as a job of its own.
  - name: ledger-witness-cluster
    rules:
      - alert: LedgerClusterHasNoWriter
        expr: sum by (job) (ledger_cluster_writer) == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: No node takes writes. Each node's log says why it does not; check the bucket, the clocks and the keys.

      - alert: LedgerClusterHasTwoWriters
        expr: sum by (job) (ledger_cluster_writer) > 1
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: Two nodes both write, which one bucket does not allow. If one is on a copy of it, the log is forking.

      - alert: LedgerNodeLagging
        expr: ledger_cluster_journal_lag_seconds > 30
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: This node cannot read the journal, or cannot keep up with it.

      - alert: LedgerBucketCommitsSlow
        expr: rate(ledger_cluster_commit_seconds_sum[5m]) / rate(ledger_cluster_commit_seconds_count[5m]) > 0.5
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: A round's write to the bucket takes over 500 ms on average.

      - alert: LedgerTakeoversFrequent
        expr: sum by (job) (increase(ledger_cluster_takeovers_total[30m])) > 5
        labels: {severity: warning}
        annotations:
          summary: The writer keeps changing. Look for a slow bucket or long pauses, or raise cluster.takeover.

      - alert: LedgerPublicMirrorLagging
        expr: ledger_cluster_public_lag_seconds > 60
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: The writer cannot bring the bucket's public/ up to date. Its log names the cause.
