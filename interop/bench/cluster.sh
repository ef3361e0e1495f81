# shellcheck shell=bash disable=SC2154 # interop/bench/run and lib.sh set the variables.
# What the measures of a cluster share: MinIO on loopback, and nodes on it.

# start_store: sets $store to MinIO's port, and has the bucket "logs" there. Nothing asks any other address.
start_store() {
  local name
  for name in $(compgen -e AWS_) $(compgen -e MINIO_); do unset "$name"; done
  export AWS_ACCESS_KEY_ID=bench AWS_SECRET_ACCESS_KEY=bench-secret AWS_EC2_METADATA_DISABLED=true
  store=$(free_port)
  MINIO_UPDATE=off MINIO_BROWSER=off MINIO_CALLHOME_ENABLE=off MINIO_ROOT_USER=$AWS_ACCESS_KEY_ID \
    MINIO_ROOT_PASSWORD=$AWS_SECRET_ACCESS_KEY start minio minio server --address "127.0.0.1:$store" objects
  await minio fetch --aws-sigv4 aws:amz:us-east-1:s3 --user "$AWS_ACCESS_KEY_ID:$AWS_SECRET_ACCESS_KEY" \
    --header 'x-amz-content-sha256: UNSIGNED-PAYLOAD' --request PUT "http://127.0.0.1:$store/logs"
}

# found NAME: moves the log in NAME, or a new one, into the prefix NAME, and writes NAME.yaml for its nodes.
found() {
  [[ -d $1 ]] || quietly ledger-server init --data "$1" --origin "$origin"
  cat >"$1.yaml" <<END
keys: {log: [$1/keys/log.key], witness: [$1/keys/witness.key]}
limits: {connections: 8192}
cluster: {bucket: "s3://logs/$1", endpoint: "http://127.0.0.1:$store", secret_file: $1.secret}
END
  quietly ledger-server cluster init --config "$1.yaml" --data "$1"
}

# node NAME CLUSTER: serves the data in NAME as a node of that cluster, and sets $url.
node() {
  local address
  address=127.0.0.1:$(free_port)
  listen_at=$address LEDGER_SERVER_CLUSTER_NODE_URL=http://$address serve "$1" --config "$2.yaml"
  await "$1" fetch "$url/readyz"
}

metric() { fetch "$url/metrics" | awk -v name="$1" '$1 == name { print $2 }'; }
