package dev.ledgerwitness.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.client.internal.base.http.Http;
import dev.ledgerwitness.client.internal.log.source.HttpLog;
import dev.ledgerwitness.client.internal.log.source.LogWriter;
import dev.ledgerwitness.client.internal.log.source.TileLog;
import dev.ledgerwitness.client.internal.log.tiles.TileReader;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.entry.SignedStatement;
import dev.ledgerwitness.proofs.merkle.TreeHash;
import dev.ledgerwitness.proofs.note.ProofFile;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.zip.GZIPOutputStream;

/** What a log or a mirror answers. An input is the body of every reply, with a good status and with a bad one. */
final class ReplyTarget implements Target {
    private final FrozenLog log = FrozenLog.load();
    private final ProofFile receipt = log.proof(1);
    private final SignedStatement pin =
            (SignedStatement) Leaf.parse(receipt.leaf()).entry();
    private final HttpLog api = new HttpLog(CannedWeb.PREFIX, Http.DEFAULT);
    private final TileLog mirror = new TileLog(TileReader.at(CannedWeb.PREFIX.toString(), Http.DEFAULT));
    private final LogWriter writer = new LogWriter(log.policy(), CannedWeb.PREFIX, Http.DEFAULT);

    @Override
    public List<byte[]> seeds(Fixtures fixtures) {
        String entry = "{\"index\":1,\"leaf\":\"e30=\"}";
        String hashes = "{\"hashes\":[\"" + TreeHash.EMPTY.base64() + "\"]}";
        return Fixtures.both(
                Fixtures.texts(
                        entry,
                        "{\"entries\":[" + entry + "," + entry.replace('1', '3') + "],\"next\":4}",
                        "{\"entries\":[" + entry + "],\"next\":null}",
                        hashes,
                        "{\"code\":\"unauthorized\",\"detail\":\"no token.\"}",
                        receipt.text(),
                        log.checkpoint().text(),
                        "\0\2{}"),
                List.of(gzip(hashes)));
    }

    private static byte[] gzip(String text) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(bytes)) {
            out.write(text.getBytes(UTF_8));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteArray();
    }

    @Override
    public void run(byte[] input) {
        CannedWeb.answer(200, input);
        Checks.accepted(api::checkpoint);
        Checks.accepted(() -> api.leaf(1, 9));
        Checks.accepted(() -> api.inclusion(1, 9));
        Checks.accepted(() -> mirror.leaf(0, 1));
        Checks.accepted(() -> mirror.inclusion(0, 2));
        AtomicLong last = new AtomicLong();
        Checks.passes(() -> api.keyEntries(
                1,
                8,
                9,
                leaf -> Checks.require(
                        last.getAndSet(leaf.index()) < leaf.index() && leaf.index() <= 8,
                        "an entry out of order or range")));
        Checks.accepted(() -> writer.submit(pin))
                .ifPresent(logged ->
                        Checks.requireEqual(receipt.leaf(), logged.leaf().bytes(), "the receipt's leaf"));

        CannedWeb.answer(401, input);
        Checks.require(!Checks.passes(() -> api.leaf(1, 9)), "a refusal was taken for a leaf");
        Checks.require(!Checks.passes(() -> writer.submit(pin)), "a refusal was taken for a receipt");
    }
}
