package dev.ledgerwitness.proofs;

import static dev.ledgerwitness.proofs.Fixtures.ORIGIN;
import static dev.ledgerwitness.proofs.Fixtures.bytes;
import static dev.ledgerwitness.proofs.Fixtures.formatV1;
import static dev.ledgerwitness.proofs.Fixtures.jsonLines;
import static dev.ledgerwitness.proofs.Fixtures.read;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.entry.SignedStatement;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.internal.registry.AuthorCodec;
import dev.ledgerwitness.proofs.internal.registry.KeyRules;
import dev.ledgerwitness.proofs.internal.registry.MemoryRegistry;
import dev.ledgerwitness.proofs.internal.registry.Moment;
import dev.ledgerwitness.proofs.json.CanonicalJson;
import dev.ledgerwitness.proofs.merkle.EntryBundle;
import dev.ledgerwitness.proofs.merkle.Tile;
import dev.ledgerwitness.proofs.note.Policy;
import dev.ledgerwitness.proofs.note.ProofFile;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import dev.ledgerwitness.proofs.pack.VerifiedManifest;
import java.time.Instant;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;

/** The quick relative of the fuzzers: a damaged input is read or refused, and nothing else happens. */
class MutatedInputTest {
    private static final List<String> SPLINTERS = List.of(
            "", "", "0", "9", "-", "1e999", "\"", "\\", "\n", " ", "+", "=", "{", "]", "null", "\0", "\033", "ÿ",
            "x001/");

    enum Parser {
        JSON(CanonicalJson::jcs, read(formatV1("expected.json"))),
        STATEMENT(SignedStatement::parse, leaf(1).object("body").canonical()),
        LEAF(Leaf::parse, leaf(5).canonical()),
        MANIFEST(VerifiedManifest::verify, read(formatV1("packs/v1/pack_manifest.json"))),
        CHECKPOINT(SignedCheckpoint::parse, read(formatV1("checkpoint"))),
        POLICY(Policy::parse, read(formatV1("policy"))),
        PROOF(ProofFile::parse, read(formatV1("packs/v1/_unsigned/ledger.tlog-proof"))),
        TILE(path -> Tile.parse(new String(path, UTF_8)), bytes("tile/1/x001/234.p/5")),
        BUNDLE(bundle -> EntryBundle.decode(bundle, 2), EntryBundle.encode(List.of(bytes("one"), bytes("two")))),
        AUTHOR(
                AuthorCodec::decode,
                AuthorCodec.encode(KeyRules.apply(
                        new MemoryRegistry(),
                        ORIGIN,
                        SignedStatement.parse(leaf(1).object("body").canonical()),
                        new Moment(1, Instant.EPOCH))));

        private final Consumer<byte[]> parse;
        private final byte[] sound;

        Parser(Consumer<byte[]> parse, byte[] sound) {
            this.parse = parse;
            this.sound = sound;
        }

        private static JsonObject leaf(int index) {
            return jsonLines(formatV1("leaves.jsonl")).get(index);
        }
    }

    @Property(seed = "1", tries = 3000)
    void onlyPrintableRefusalsEscape(
            @ForAll Parser parser, @ForAll @Size(min = 1, max = 3) List<@IntRange(max = 1_000_000) Integer> edits) {
        StringBuilder input = new StringBuilder(new String(parser.sound, ISO_8859_1));
        for (int edit : edits) {
            SplittableRandom random = new SplittableRandom(edit);
            int start = random.nextInt(input.length() + 1);
            int length = random.nextInt(10) == 0 ? input.length() : random.nextInt(3);
            input.replace(start, start + length, SPLINTERS.get(random.nextInt(SPLINTERS.size())));
        }
        try {
            parser.parse.accept(input.toString().getBytes(ISO_8859_1));
        } catch (LedgerException e) {
            assertThat(e.getMessage()).isNotBlank().isEqualTo(Text.printable(e.getMessage()));
        }
    }
}
