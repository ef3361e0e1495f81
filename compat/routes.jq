# Lists what an OpenAPI document offers, one fact to a line, with its references followed.

. as $document
| def resolved: if has("$ref") then .["$ref"] as $ref | $document | getpath($ref | split("/")[1:]) | resolved else . end;

  def schema($at):
    resolved
    | (.type // empty | [.] | flatten[] | "\($at) may be \(.)"),
      (.enum // empty | .[] | "\($at) may be \(tojson)"),
      (.properties // {} | to_entries[] | .key as $name | .value | schema("\($at).\($name)")),
      (.items // empty | schema("\($at)[]")),
      (.oneOf, .anyOf, .allOf | .[]? | schema($at));

  def content($at): .content // {} | to_entries[] | "\($at) \(.key)" as $body | $body, (.value.schema // {} | schema("\($body) "));

  .paths | to_entries[] | .key as $path | .value | (.parameters // []) as $shared
| to_entries[] | select(.value | objects | has("responses")) | "\(.key | ascii_upcase) \($path)" as $route | .value
| $route,
  ($shared + (.parameters // []) | .[] | resolved | "\($route) \(.in) parameter \(.name)" as $parameter
    | (.schema | schema($parameter)), (select(.required | not) | "\($parameter) may be left out")),
  (.requestBody // empty | resolved | content("\($route) request")),
  (.responses | to_entries[] | "\($route) reply \(.key)" as $reply | $reply, (.value | resolved | content($reply)))
