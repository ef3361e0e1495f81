package dev.ledgerwitness.fuzz;

import dev.ledgerwitness.client.internal.base.keyfiles.KeyFileTarget;
import dev.ledgerwitness.client.internal.log.monitor.WatchTarget;
import dev.ledgerwitness.client.internal.verify.hardware.HardwareEvidenceTarget;
import dev.ledgerwitness.client.internal.verify.hardware.HardwarePolicyTarget;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.server.internal.access.AccessObjectTarget;
import dev.ledgerwitness.server.internal.config.ConfigTarget;
import dev.ledgerwitness.server.internal.http.RequestTarget;
import dev.ledgerwitness.server.internal.journal.HeartbeatTarget;
import dev.ledgerwitness.server.internal.journal.RecordTarget;
import dev.ledgerwitness.server.internal.publish.CosignatureTarget;
import dev.ledgerwitness.server.internal.store.RowTarget;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Jazzer's entry point, and the list of targets. */
public final class Fuzz {
    private static final Map<String, Supplier<Target>> TARGETS = new TreeMap<>(Map.ofEntries(
            Map.entry("archive", ArchiveTarget::new),
            Map.entry("author", AuthorTarget::new),
            Map.entry("checkpoint", CheckpointTarget::new),
            Map.entry("json", JsonTarget::new),
            Map.entry("leaf", LeafTarget::new),
            Map.entry("manifest", ManifestTarget::new),
            Map.entry("policy", PolicyTarget::new),
            Map.entry("proof", ProofTarget::new),
            Map.entry("sigstore", SigstoreTarget::new),
            Map.entry("statement", StatementTarget::new),
            Map.entry("tile", TileTarget::new),
            Map.entry("keyfile", KeyFileTarget::new),
            Map.entry("registry", RegistryTarget::new),
            Map.entry("issuer", IssuerTarget::new),
            Map.entry("token", TokenTarget::new),
            Map.entry("evidence", EvidenceTarget::new),
            Map.entry("export", ExportTarget::new),
            Map.entry("hardware-policy", HardwarePolicyTarget::new),
            Map.entry("nitro", () -> new HardwareEvidenceTarget("aws-nitro", "document")),
            Map.entry("tpm-certificate", () -> new HardwareEvidenceTarget("tpm2", "certificates")),
            Map.entry("tpm-quote", () -> new HardwareEvidenceTarget("tpm2", "quote")),
            Map.entry("tpm-signature", () -> new HardwareEvidenceTarget("tpm2", "signature")),
            Map.entry("reply", () -> new Both(new ReplyTarget(), new CosignatureTarget())),
            Map.entry("record", RecordTarget::new),
            Map.entry("heartbeat", HeartbeatTarget::new),
            Map.entry("access", AccessObjectTarget::new),
            Map.entry("config", ConfigTarget::new),
            Map.entry(
                    "request", () -> new Both(new RequestTarget(), new Both(new ArgumentTarget(), new WatchTarget()))),
            Map.entry("data", () -> new Both(new DataFileTarget(), new RowTarget()))));

    private static @Nullable Target target;

    /** Two families that share a run. Each gets every input. */
    private record Both(Target first, Target second) implements Target {
        @Override
        public List<byte[]> seeds(Fixtures fixtures) {
            return Fixtures.both(first.seeds(fixtures), second.seeds(fixtures));
        }

        @Override
        public void run(byte[] input) {
            first.run(input);
            second.run(input);
        }
    }

    private Fuzz() {}

    /** With no arguments, lists the targets. With a target and a directory, writes its seeds there. */
    public static void main(String[] args) throws IOException {
        if (args.length == 0) {
            TARGETS.keySet().forEach(System.out::println);
            return;
        }
        Path corpus = Files.createDirectories(Path.of(args[1]));
        for (byte[] seed : named(args[0]).seeds(Fixtures.load())) {
            Files.write(corpus.resolve("seed-" + Hash.sha256(seed).hex()), seed);
        }
    }

    public static void fuzzerInitialize(String[] args) {
        target = named(args[0]);
    }

    public static void fuzzerTestOneInput(byte[] input) {
        Objects.requireNonNull(target).run(input);
    }

    private static Target named(String name) {
        return Objects.requireNonNull(TARGETS.get(name), name).get();
    }
}
