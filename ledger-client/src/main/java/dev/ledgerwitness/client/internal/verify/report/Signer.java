package dev.ledgerwitness.client.internal.verify.report;

import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.internal.registry.Author;
import dev.ledgerwitness.proofs.internal.registry.Burn;
import dev.ledgerwitness.proofs.internal.registry.Epoch;
import dev.ledgerwitness.proofs.internal.registry.MasterKey;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/**
 * Who made a signature.
 *
 * @param id the label that the signer gave itself
 * @param burn why the master key that the verifier named no longer stands for the author
 * @param registered whether the log knows the key
 * @param registrationKnown false if a log that was not heard from may know the key
 * @param identity the signer's own claims, which nothing vouches for
 */
public record Signer(
        String id,
        Hash key,
        Optional<Author> author,
        Optional<Burn> burn,
        Optional<Epoch> epoch,
        boolean registered,
        boolean registrationKnown,
        Map<String, String> identity) {
    public Signer(
            String id,
            Hash key,
            Optional<Author> author,
            Optional<Burn> burn,
            Optional<Epoch> epoch,
            boolean registered,
            Map<String, String> identity) {
        this(id, key, author, burn, epoch, registered, true, identity);
    }

    /** The same signer, as seen with no replica or with one that may be behind. */
    public Signer withLogUnheard() {
        return new Signer(id, key, author, burn, epoch, registered, registered, identity);
    }

    /** A signer of whom only the key is known. */
    public static Signer unknown(String id, Hash key, Map<String, String> identity) {
        return new Signer(id, key, Optional.empty(), Optional.empty(), Optional.empty(), false, identity);
    }

    /** Why a master key that the verifier named does not stand for this signer's author, if it does not. */
    public Optional<String> whyNotUnder(Hash master) {
        Author owner = author.orElseThrow();
        Hash actual = owner.masterKey().fingerprint();
        return owner.masterKeys().find(master).isPresent()
                ? burn.map(stolen -> stolen.explain(owner))
                : Optional.of("the master key of " + owner.label() + " is " + actual + ", not " + master);
    }

    /** A master key that has been replaced still stands for its author, and the verifier is told of the present one. */
    public Optional<String> whoSucceeded(Hash master) {
        return author.flatMap(owner -> owner.masterKeys()
                .find(master)
                .filter(former -> former.generation() < owner.generation())
                .map(former -> {
                    MasterKey next = owner.masterKeys().all().get(former.generation() + 1);
                    return "the master key " + master + " of " + owner.label() + " was replaced as "
                            + next.reason().orElseThrow().wireName() + " in entry "
                            + next.since().index()
                            + "; the present one is " + owner.masterKey().fingerprint();
                }));
    }

    JsonObject toJson() {
        JsonObject claims = new JsonObject();
        identity.forEach(claims::put);
        return new JsonObject()
                .put("id", id)
                .put("fingerprint", key.hex())
                .put("registered", registered)
                .put("registration_known", registrationKnown)
                .putText("author", author, known -> known.id().toString())
                .putText("name", author.flatMap(Author::name), Function.identity())
                .putText(
                        "master_fingerprint",
                        author,
                        known -> known.masterKey().fingerprint().hex())
                .putJson("epoch", epoch, known -> Json.of(known.number()))
                .putText("kid", epoch, Epoch::kid)
                .putJson(
                        "claimed_identity",
                        Optional.of(claims).filter(all -> !identity.isEmpty()),
                        Function.identity());
    }
}
