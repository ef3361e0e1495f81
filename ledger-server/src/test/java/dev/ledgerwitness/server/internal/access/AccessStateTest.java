package dev.ledgerwitness.server.internal.access;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.internal.json.Json;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.Test;

class AccessStateTest {
    private static final Instant NOW = Instant.parse("2026-01-01T00:00:00Z");
    private static final Hash DIGEST = TokenStore.digest("secret");

    private static AccessState withToken(Set<Scope> scopes, Optional<Instant> expires) {
        return new AccessState(List.of(new TokenStore.Token("ci", DIGEST, NOW, scopes, expires)), List.of());
    }

    @Test
    void whatTheFirstReleaseWroteKeepsItsPowersAndItsForm() {
        String released = "{\"format\":1,\"tokens\":[{\"name\":\"ci\",\"sha256\":\"" + DIGEST.hex()
                + "\",\"created\":\"2026-01-01T00:00:00.000Z\"}]}";

        AccessState state = AccessState.parse(released.getBytes(UTF_8));

        assertThat(state).isEqualTo(withToken(Set.of(Scope.PIN, Scope.ANCHOR, Scope.READ), Optional.empty()));
        assertThat(Json.parse(state.bytes()).canonical())
                .isEqualTo(Json.parse(released).canonical());
    }

    @Test
    void whatTheFirstReleaseWouldMisunderstandIsWrittenInAFormatThatItRefuses() {
        for (AccessState state : List.of(
                withToken(Set.of(Scope.READ), Optional.empty()),
                withToken(Set.of(Scope.values()), Optional.empty()),
                withToken(Scope.DEFAULT, Optional.of(NOW)),
                new AccessState(
                        List.of(),
                        List.of(new Block(new AuthorId(-1), Optional.of("acme"), NOW, Optional.of("spam")))))) {
            assertThat(Json.parse(state.bytes()).asObject().natural("format")).isEqualTo(2);
            assertThat(AccessState.parse(state.bytes())).isEqualTo(state);
        }
    }

    @Test
    void anythingThatIsNotUnderstoodIsRefused() {
        String whole =
                new String(withToken(Set.of(Scope.READ), Optional.of(NOW)).bytes(), UTF_8);
        Map.of(
                        whole.replace("expires", "expiry"), "expiry",
                        whole.replace("read", "admin"), "is not a scope",
                        whole.replace("\"format\": 2", "\"format\": 3"), "a later release")
                .forEach((text, reason) -> assertThatThrownBy(() -> AccessState.parse(text.getBytes(UTF_8)))
                        .hasMessageContaining(reason));
    }
}
