package dev.ledgerwitness.server.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.note.ProofFile;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** An HTTP reply. */
public record Answered(int status, Map<String, List<String>> headers, byte[] body) {
    /** The empty string if there is none. */
    public String header(String name) {
        return headers.entrySet().stream()
                .filter(header -> header.getKey().equalsIgnoreCase(name))
                .flatMap(header -> header.getValue().stream())
                .collect(Collectors.joining(", "));
    }

    public String text() {
        return new String(body, UTF_8);
    }

    public JsonObject json() {
        return Json.parse(body).asObject();
    }

    public Answered expect(int wanted) {
        assertThat(status).as(this::text).isEqualTo(wanted);
        return this;
    }

    /** Asserts all that every problem document must have, and the reason given. */
    public Answered expectProblem(int wanted, String code, String reason) {
        expect(wanted);
        assertThat(header("Content-Type")).isEqualTo("application/problem+json");
        assertThat(header("Cache-Control")).isEqualTo("no-store");
        assertThat(header("Retry-After").isEmpty()).isEqualTo(wanted != 429 && wanted != 503);
        assertThat(json().string("code")).as(this::text).isEqualTo(code);
        assertThat(json().natural("status")).isEqualTo(wanted);
        assertThat(json().string("title")).isNotBlank();
        assertThat(json().string("detail")).contains(reason);
        return this;
    }

    /** The proof in a receipt. */
    public ProofFile proof() {
        return ProofFile.parse(json().string("proof").getBytes(UTF_8));
    }
}
