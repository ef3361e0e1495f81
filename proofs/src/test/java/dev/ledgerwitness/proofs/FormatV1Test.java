package dev.ledgerwitness.proofs;

import static dev.ledgerwitness.proofs.Fixtures.ORIGIN;
import static dev.ledgerwitness.proofs.Fixtures.bytes;
import static dev.ledgerwitness.proofs.Fixtures.formatV1;
import static dev.ledgerwitness.proofs.Fixtures.json;
import static dev.ledgerwitness.proofs.Fixtures.jsonLines;
import static dev.ledgerwitness.proofs.Fixtures.key;
import static dev.ledgerwitness.proofs.Fixtures.read;
import static dev.ledgerwitness.proofs.Fixtures.text;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.Anchor;
import dev.ledgerwitness.proofs.entry.Entry;
import dev.ledgerwitness.proofs.entry.KeyEntry;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.entry.LeafRef;
import dev.ledgerwitness.proofs.entry.SignedStatement;
import dev.ledgerwitness.proofs.internal.Timestamps;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.internal.registry.KeyJudge;
import dev.ledgerwitness.proofs.internal.registry.KeyRules;
import dev.ledgerwitness.proofs.internal.registry.MemoryRegistry;
import dev.ledgerwitness.proofs.internal.registry.Moment;
import dev.ledgerwitness.proofs.internal.registry.Standing;
import dev.ledgerwitness.proofs.merkle.EntryBundle;
import dev.ledgerwitness.proofs.merkle.Frontier;
import dev.ledgerwitness.proofs.merkle.HashSource;
import dev.ledgerwitness.proofs.merkle.InclusionProof;
import dev.ledgerwitness.proofs.merkle.Tile;
import dev.ledgerwitness.proofs.merkle.TileHashes;
import dev.ledgerwitness.proofs.note.Checkpoint;
import dev.ledgerwitness.proofs.note.NoteSigner;
import dev.ledgerwitness.proofs.note.Policy;
import dev.ledgerwitness.proofs.note.ProofFile;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import dev.ledgerwitness.proofs.note.WitnessedCheckpoint;
import dev.ledgerwitness.proofs.pack.VerifiedManifest;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** The frozen log was made by a model that shares no code with ours. Every release must reproduce it. */
class FormatV1Test {
    private static final JsonObject EXPECTED = json(formatV1("expected.json"));
    private static final Instant NOW = EXPECTED.string("now", Timestamps::parse);

    private static final MemoryRegistry REGISTRY = new MemoryRegistry();
    private static final List<Leaf> LEAVES = new ArrayList<>();
    private static final Map<Hash, Integer> FIRST_INDEX = new HashMap<>();
    private static final Map<JsonObject, JsonObject> OUTCOMES = new LinkedHashMap<>();

    @BeforeAll
    static void replay() {
        for (JsonObject step : jsonLines(formatV1("steps.jsonl"))) {
            try {
                OUTCOMES.put(step, submit(step));
            } catch (LedgerException e) {
                OUTCOMES.put(step, new JsonObject().put("code", e.code().wireName()));
            }
        }
    }

    private static JsonObject submit(JsonObject step) {
        byte[] body = bytes(step.object("body").compact());
        Entry entry = step.string("post").equals("/v1/anchors")
                ? VerifiedManifest.verify(body).anchor()
                : SignedStatement.parse(body);
        Hash identity = entry instanceof Anchor anchor
                ? anchor.manifest()
                : ((SignedStatement) entry).statement().id();
        boolean isNew = !FIRST_INDEX.containsKey(identity);
        if (isNew) {
            Moment at = new Moment(LEAVES.size(), step.string("at", Timestamps::parse));
            if (entry instanceof Anchor anchor) {
                KeyJudge.judge(REGISTRY, anchor, at);
            } else {
                REGISTRY.put(KeyRules.apply(REGISTRY, ORIGIN, (KeyEntry) entry, at));
            }
            Optional<LeafRef> previous = LEAVES.isEmpty()
                    ? Optional.empty()
                    : LEAVES.get(LEAVES.size() - 1).newestKeyEntry();
            FIRST_INDEX.put(identity, LEAVES.size());
            LEAVES.add(Leaf.of(at.index(), at.time(), previous, entry));
        }
        return new JsonObject().put("index", FIRST_INDEX.get(identity)).put("new", isNew);
    }

    @Test
    void everyStepHasItsOutcome() {
        assertThat(OUTCOMES)
                .hasSize(55)
                .allSatisfy((step, outcome) ->
                        assertThat(outcome).as(step.string("note")).isEqualTo(step.object("expect")));
    }

    @Test
    void leavesAreTheSameBytesAndReadBack() {
        assertThat(LEAVES)
                .map(Leaf::toString)
                .isEqualTo(text(formatV1("leaves.jsonl")).lines().toList());
        for (Leaf leaf : LEAVES) {
            assertThat(Leaf.parse(leaf.bytes()))
                    .extracting(Leaf::index, Leaf::loggedAt, Leaf::prevKeyEntry, Leaf::entry)
                    .containsExactly(leaf.index(), leaf.loggedAt(), leaf.prevKeyEntry(), leaf.entry());
        }
    }

    @Test
    void tilesAreTheSameBytes() {
        Tile entries = Tile.at(Tile.ENTRIES, 0, LEAVES.size()).orElseThrow();
        assertThat(EntryBundle.encode(LEAVES.stream().map(Leaf::bytes).toList()))
                .isEqualTo(read(formatV1(entries.path())));
        assertThat(LEAVES.stream()
                        .map(leaf -> leaf.hash().bytes())
                        .reduce(org.bouncycastle.util.Arrays::concatenate)
                        .orElseThrow())
                .isEqualTo(
                        read(formatV1(Tile.at(0, 0, LEAVES.size()).orElseThrow().path())));
    }

    private static SignedCheckpoint checkpoint() {
        Frontier tree = Frontier.empty();
        LEAVES.forEach(leaf -> tree.append(leaf.hash()));
        Checkpoint checkpoint = new Checkpoint(ORIGIN, tree.head());
        return new SignedCheckpoint(
                checkpoint,
                List.of(
                        NoteSigner.log(ORIGIN, key("log")).sign(checkpoint, NOW),
                        NoteSigner.witness(ORIGIN + "/witness", key("witness")).sign(checkpoint, NOW)));
    }

    @Test
    void theCheckpointIsTheSameBytesAndMeetsThePolicy() {
        byte[] frozen = read(formatV1("checkpoint"));
        assertThat(checkpoint().bytes()).isEqualTo(frozen);
        WitnessedCheckpoint verified = Policy.parse(read(formatV1("policy"))).verify(SignedCheckpoint.parse(frozen));
        assertThat(verified.time()).contains(NOW);
        assertThat(verified.logTime()).contains(NOW);
    }

    @Test
    void everyPackHasItsProofAndItsJudgement() {
        Policy policy = Policy.parse(read(formatV1("policy")));
        HashSource tree = new TileHashes(LEAVES.size(), tile -> read(formatV1(tile.path())));
        assertThat(EXPECTED.list("anchors", Json::asObject)).hasSize(14).allSatisfy(expected -> {
            Path pack = formatV1("packs").resolve(expected.string("pack"));
            Leaf leaf = LEAVES.get(expected.naturalInt("index"));
            byte[] frozen = read(pack.resolve("_unsigned/ledger.tlog-proof"));
            InclusionProof path = InclusionProof.prove(tree, leaf.index(), LEAVES.size());
            assertThat(bytes(new ProofFile(leaf.bytes(), leaf.index(), path, checkpoint()).text()))
                    .isEqualTo(frozen);
            assertThat(ProofFile.parse(frozen).verifyWithoutQuorum(policy).size())
                    .isEqualTo(LEAVES.size());

            Anchor anchor = VerifiedManifest.verify(read(pack.resolve("pack_manifest.json")))
                    .anchor();
            assertThat(anchor).isEqualTo(leaf.entry());
            assertThat(judgement(() -> KeyJudge.judge(REGISTRY, anchor, Moment.of(leaf))))
                    .isEqualTo(expected.string("judgement"));
        });
    }

    @Test
    void everyKeyHasItsJudgementAtPresent() {
        assertThat(EXPECTED.object("keys_at_present").members())
                .isNotEmpty()
                .allSatisfy((name, expected) -> assertThat(judgement(() -> KeyJudge.judge(
                                REGISTRY,
                                key(name).publicKey().fingerprint(),
                                Moment.present(NOW),
                                Optional.empty(),
                                Optional.empty(),
                                Optional.empty())))
                        .as(name)
                        .isEqualTo(expected.asString()));
    }

    private static String judgement(Supplier<Standing> judge) {
        try {
            return judge.get() instanceof Standing.Good ? "good" : "unregistered_key";
        } catch (VerificationException e) {
            return e.code().wireName();
        }
    }
}
