package dev.ledgerwitness.client.internal.log.search;

import dev.ledgerwitness.client.internal.log.replica.LogClient;
import dev.ledgerwitness.client.internal.log.source.RawLeaf;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.entry.Anchor;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.internal.registry.Author;
import dev.ledgerwitness.proofs.internal.registry.KeyJudge;
import dev.ledgerwitness.proofs.internal.registry.Moment;
import dev.ledgerwitness.proofs.internal.registry.Registry;
import dev.ledgerwitness.proofs.merkle.TreeHash;
import dev.ledgerwitness.proofs.note.WitnessedCheckpoint;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Searches the log's anchors. Each hit is proven and judged here, but the log could leave some out. */
public final class AnchorSearch {
    /** What a search matches. */
    public enum Field {
        MANIFEST("manifest_sha256"),
        PACK_ROOT("pack_root_sha256"),
        SIGNER_KEY("signer_pubkey_sha256"),
        AUTHOR("author"),
        PACK_ID("pack_id");

        private final String parameter;

        Field(String parameter) {
            this.parameter = parameter;
        }
    }

    /**
     * An anchor that is proven to be in the log.
     *
     * @param refusal why its key does not hold for it today
     */
    public record Hit(Leaf leaf, Anchor anchor, Optional<Author> author, Optional<LedgerException> refusal) {
        /** {@code good}, {@code unregistered_key}, or the refusal's code. */
        public String standing() {
            return refusal.map(LedgerException::code)
                    .or(() -> Optional.of(Code.UNREGISTERED_KEY).filter(code -> author.isEmpty()))
                    .map(Code::wireName)
                    .orElse("good");
        }
    }

    private final LogClient log;
    private final WitnessedCheckpoint checkpoint;

    /** Syncs, and searches under that checkpoint. */
    public AnchorSearch(LogClient log) {
        log.sync();
        this.log = log;
        this.checkpoint = log.read(view -> {
            view.requireFresh(LogClient.DEFAULT_MAX_STALENESS);
            return view.checkpoint().orElseThrow();
        });
    }

    /** At most {@code limit} hits from index {@code start} on, oldest first. */
    public List<Hit> find(Field field, String value, long start, int limit) {
        List<RawLeaf> found = new ArrayList<>();
        log.api()
                .anchors(
                        field.parameter,
                        value,
                        start,
                        checkpoint.size(),
                        leaf -> found.add(leaf) && found.size() < limit);
        return found.stream().map(raw -> prove(raw, field, value)).toList();
    }

    private Hit prove(RawLeaf raw, Field field, String value) {
        checkpoint.checkIncludes(
                raw.index(), TreeHash.leaf(raw.bytes()), log.source().inclusion(raw.index(), checkpoint.size()));
        Leaf leaf = Leaf.parse(raw.bytes());
        if (leaf.index() == raw.index() && leaf.entry() instanceof Anchor anchor) {
            Hit hit = log.read(
                    view -> new Hit(leaf, anchor, view.ownerOf(anchor.signerKey()), refusal(view, leaf, anchor)));
            if (value.equals(valueOf(field, hit))) {
                return hit;
            }
        }
        throw new VerificationException(
                Code.BAD_PROOF, "the log answered with entry " + raw.index() + ", which does not match the search");
    }

    private static String valueOf(Field field, Hit hit) {
        return switch (field) {
            case MANIFEST -> hit.anchor().manifest().hex();
            case PACK_ROOT -> hit.anchor().packRoot().hex();
            case SIGNER_KEY -> hit.anchor().signerKey().hex();
            case PACK_ID -> hit.anchor().packId();
            case AUTHOR -> hit.author().map(author -> author.id().toString()).orElse("");
        };
    }

    private static Optional<LedgerException> refusal(Registry registry, Leaf leaf, Anchor anchor) {
        try {
            KeyJudge.judge(registry, anchor, Moment.of(leaf));
            return Optional.empty();
        } catch (LedgerException e) {
            return Optional.of(e);
        }
    }
}
