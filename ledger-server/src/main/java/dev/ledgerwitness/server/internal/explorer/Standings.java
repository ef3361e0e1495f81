package dev.ledgerwitness.server.internal.explorer;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.Anchor;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.entry.Version;
import dev.ledgerwitness.proofs.internal.Timestamps;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.internal.registry.Author;
import dev.ledgerwitness.proofs.internal.registry.Epoch;
import dev.ledgerwitness.proofs.internal.registry.KeyJudge;
import dev.ledgerwitness.proofs.internal.registry.Moment;
import dev.ledgerwitness.proofs.internal.registry.Registry;
import dev.ledgerwitness.proofs.internal.registry.Standing;
import dev.ledgerwitness.server.internal.log.LogView;
import java.util.Optional;
import java.util.function.Function;

/** How anchors and keys stand under one published checkpoint, so that the page needs no key rules of its own. */
public final class Standings {
    private final LogView view;
    private final Registry registry;

    public Standings(LogView view) {
        this.view = view;
        this.registry = view.registry();
    }

    /** Judges the anchor at an index as of its own place in the log. */
    public JsonObject ofAnchor(long index) {
        Leaf leaf = Leaf.parse(view.leaf(index));
        if (!(leaf.entry() instanceof Anchor anchor)) {
            throw new FormatException("entry " + index + " is a key entry, and only an anchor has a standing");
        }
        return judge(
                        anchor.signerKey(),
                        Moment.of(leaf),
                        anchor.author(),
                        anchor.version(),
                        Optional.of(anchor.manifest()))
                .put("index", index);
    }

    /** Judges a key after every entry, at the time that the checkpoint was signed. */
    public JsonObject ofKey(Hash key, Optional<AuthorId> stated, Optional<Version> version, Optional<Hash> manifest) {
        return judge(key, Moment.present(view.signedAt()), stated, version, manifest);
    }

    private JsonObject judge(
            Hash key, Moment at, Optional<AuthorId> stated, Optional<Version> version, Optional<Hash> manifest) {
        JsonObject json = new JsonObject();
        try {
            if (KeyJudge.judge(registry, key, at, stated, version, manifest) instanceof Standing.Good good) {
                json.put("standing", "good").putText("grace_ends_at", good.graceEnd(), Timestamps::format);
            } else {
                json.put("standing", "unregistered");
            }
        } catch (VerificationException e) {
            json.put("standing", "rejected").put("code", e.code().wireName()).put("detail", e.getMessage());
        }
        return json.putJson("signer", registry.ownerOf(key), author -> signer(author, key, at));
    }

    private static JsonObject signer(Author author, Hash key, Moment at) {
        Epoch epoch = KeyJudge.epochAt(author, key, at).orElseThrow();
        return new JsonObject()
                .put("author", author.id().toString())
                .putText("name", author.name(), Function.identity())
                .put("epoch", epoch.number())
                .put("kid", epoch.kid())
                .put("status", epoch.status().wireName());
    }
}
