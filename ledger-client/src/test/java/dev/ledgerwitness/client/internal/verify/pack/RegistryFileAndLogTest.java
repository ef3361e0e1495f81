package dev.ledgerwitness.client.internal.verify.pack;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.client.testing.PackScene;
import dev.ledgerwitness.client.testing.TestAuthor;
import dev.ledgerwitness.client.testing.TestClock;
import dev.ledgerwitness.proofs.entry.Reason;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

/** A registry file beside a log. */
class RegistryFileAndLogTest extends PackScene {
    /** Epoch {@code i} starts at version {@code 10 * i}. */
    private void registry(long id, String master, String revocations, String... keys) {
        List<Json> epochs = new ArrayList<>();
        for (String key : keys) {
            epochs.add(new JsonObject()
                    .put("epoch", epochs.size())
                    .put("public_key", TestAuthor.key(key).publicKey().base64())
                    .put("active_from_version", 10L * epochs.size()));
        }
        JsonObject author = new JsonObject()
                .put("author_id", id)
                .put("master_key", TestAuthor.key(master).publicKey().base64())
                .put("epochs", new Json.Array(epochs))
                .put("revocations", Json.parse(revocations));
        write(
                "r.json",
                new JsonObject()
                        .put("version", 1)
                        .put("authors", new Json.Array(List.of(author)))
                        .pretty());
    }

    @Test
    void bothMustHaveTheSamePins() {
        anchored("p", "k1");
        registry(7, "acme-master", "[]", "k1");
        verified("p --registry r.json --author acme");
        registry(7, "another-master", "[]", "k0");
        rejected("pin_mismatch", "p --registry r.json");
        registry(8, "acme-master", "[]", "k1");
        rejected("pin_mismatch", "p --registry r.json");
        registry(8, "another-master", "[]", "k8");
        rejected("untrusted_signer", "p --registry r.json");
    }

    @Test
    void aStrangerWithTheFilesAuthorIdHasNoSay() {
        anchored("p", "genuine");
        registry(7, "another-master", "[]", "genuine");
        log.append(acme.close());
        assertThat(warnings(verified("p --registry r.json"))).contains("author 7 (acme) in the log shares no key");
        rejected("untrusted_signer", "p --registry r.json --author acme");

        registry(7, "another-master", "[]", "k1", "genuine");
        rejected("pin_mismatch", "p --registry r.json");
    }

    @Test
    void onlyALogThatWasHeardKnowsAName() {
        sign("p", "only-filed");
        registry(7, "acme-master", "[]", "only-filed");
        undecided("replica_stale", "p --registry r.json --author acme --allow-unanchored --offline");
        cli = withoutLog("plain");
        notJudged("bad_usage", "p --registry r.json --author acme");
    }

    @Test
    void aKeyMayBeKnownToEither() {
        log.append(acme.rotate("only-logged"));
        anchored("p", "only-logged");
        anchored("q", "only-filed");
        registry(7, "acme-master", "[]", "k1", "only-filed");
        verified("p --registry r.json");
        verified("q --registry r.json --author acme");
        log.append(acme.close());
        rejected("key_revoked", "q --registry r.json");
    }

    @Test
    void aRejectionByEitherRejects() {
        anchored("p", "k1");
        registry(7, "acme-master", "[{\"epoch\":0,\"reason\":\"Compromised\",\"effective_from_version\":5}]", "k1");
        rejected("key_revoked", "p --registry r.json");
        verified("p --registry r.json --version 4");
        log.append(acme.revoke("k1", Reason.COMPROMISED, Optional.of(TestClock.START)));
        rejected("key_revoked", "p --registry r.json --version 4");
    }

    @Test
    void theLogsClockSettlesAMissingVersion() {
        anchored("p", "k1");
        registry(7, "acme-master", "[]", "k1", "k2");
        verdict(withoutLog("plain"), "p --registry r.json", "undecided", "version_needed");
        verified("p --registry r.json");
    }

    @Test
    void anAuthorThatOnlyTheFileKnowsIsJudgedByTheFile() {
        sign("p", "k8", "--author", "8", "--version", "3");
        sign("q", "k8", "--author", "8", "--version", "10");
        sign("r", "k8", "--author", "9");
        registry(8, "another-master", "[]", "k8", "k9");
        verified("p --registry r.json --allow-unanchored");
        rejected("version_outside_window", "q --registry r.json --allow-unanchored");
        rejected("wrong_author", "r --registry r.json --allow-unanchored");
    }
}
