# shellcheck shell=bash disable=SC2154 # compat/run and the libraries set the variables.
# Every route, parameter, status and member in the release's OpenAPI document is in ours.

# list_routes CHECKOUT NAME
list_routes() {
  use "$1" "$1"
  serve "$2"
  fetch "$url/openapi.json" | jq -rf "$root/compat/routes.jq" >"$2.routes"
  stop "$2"
}

isolate
list_routes "$release" theirs
list_routes "$root" ours
kept 'every HTTP route is kept' theirs.routes ours.routes
