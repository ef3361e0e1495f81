# shellcheck shell=bash disable=SC2154 # interop/bench/run and lib.sh set the variables.
# A sweep for Rekor's best settings. Each rekor_* parameter but rekor_gogc may be a list: rekor_batch_size=256,4096.

need_commands openssl
need_rekor
isolate

for connections in ${given[rekor_connections]//,/ }; do
  for size in ${given[rekor_batch_size]//,/ }; do
    for age in ${given[rekor_batch_age]//,/ }; do
      for interval in ${given[rekor_interval]//,/ }; do
        name=$connections-$size-$age-$interval
        tuned_rekor_load "$name" "$connections" "$size" "$age" "$interval"
        load_row "$connections connections, batch $size or $age, every $interval" "$name.json"
      done
    done
  done
done
