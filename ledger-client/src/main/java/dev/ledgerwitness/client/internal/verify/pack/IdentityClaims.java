package dev.ledgerwitness.client.internal.verify.pack;

import dev.ledgerwitness.client.Tier;
import dev.ledgerwitness.client.internal.base.text.Durations;
import dev.ledgerwitness.client.internal.verify.report.Signer;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.registry.Author;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** Compares a signer's own {@code signer_identity} with what was found. It only ever warns, and fetches nothing. */
final class IdentityClaims {
    private IdentityClaims() {}

    /** {@code at} is when the pack was logged, or now. */
    static List<String> doubts(Signer signer, Optional<Tier> reached, Instant at) {
        Map<String, String> claims = signer.identity();
        List<String> doubts = new ArrayList<>();
        String tier = claims.getOrDefault("trust_tier", "").toUpperCase(Locale.ROOT);
        if (tier.matches("T[0-9][AB]?")
                && tier.substring(0, 2).compareTo(reached.orElse(Tier.T0).name()) > 0) {
            doubts.add("the signer claims tier " + tier + ", and this verification reached "
                    + reached.map(Tier::name).orElse("none"));
        }
        if (tier.equals("T1") && claims.getOrDefault("pubkey_committed_at", "").isBlank()) {
            doubts.add("the signer claims tier T1, and gives no pubkey_committed_at");
        }
        String org = claims.get("org");
        Optional<String> name = signer.author().flatMap(Author::name);
        if (org != null && name.isPresent() && !org.equalsIgnoreCase(name.get())) {
            doubts.add("the signer claims the org " + Text.quote(org) + ", and its author is named " + name.get());
        }
        String policy = claims.getOrDefault("rotation_policy", "");
        if (policy.matches("[0-9]{1,4}[dh]") && signer.epoch().isPresent()) {
            Duration age = Duration.between(signer.epoch().get().added().time(), at);
            if (age.compareTo(Durations.parse(policy)) > 0) {
                doubts.add("the key was " + Durations.format(age) + " old, and the signer claims to rotate every "
                        + policy);
            }
        }
        return doubts;
    }
}
