package dev.ledgerwitness.client.internal.cli.verify;

import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.client.internal.base.text.Secrets;
import dev.ledgerwitness.client.internal.thirdparty.assay.AssayLock;
import dev.ledgerwitness.client.internal.thirdparty.oatr.IssuerRegistry;
import dev.ledgerwitness.client.internal.verify.report.Report;
import dev.ledgerwitness.client.internal.verify.token.TokenExpectation;
import dev.ledgerwitness.client.internal.verify.token.TokenVerifier;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.internal.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code ledger verify-token}. */
@Command(
        name = "verify-token",
        description = "Verify a live token (a compact JWS) against the log, a registry file, or both.",
        footer = "  ledger verify-token token.jwt --audience https://api.example.com --author acme")
public final class VerifyTokenCommand extends VerdictCommand {
    /** Room for the longest token in UTF-16, with line ends. */
    private static final int FILE_LIMIT = 4 * TokenVerifier.MAX_TOKEN_CHARS;

    private static final Pattern SCHEME = Pattern.compile("(?i)^(authorization:\\s*)?bearer\\s+");
    private static final Pattern TOKEN_START = Pattern.compile("e[wy][A-Za-z0-9_-]{14}");

    @Parameters(paramLabel = "TOKEN|FILE", description = "The token, a file that holds it, or - for standard input.")
    String source = "";

    @Option(names = "--audience", required = true, paramLabel = "AUD", description = "This service, as aud names it.")
    String audience = "";

    @Option(names = "--nonce", paramLabel = "N", description = "The nonce that the token must carry.")
    @Nullable
    String nonce;

    @Option(names = "--author", paramLabel = "ID|NAME", description = "The issuer that you expect.")
    @Nullable
    String author;

    @Option(names = "--master", paramLabel = "HEX", description = "The fingerprint of its master key in the log.")
    @Nullable
    Hash master;

    @Option(names = "--fingerprint", paramLabel = "HEX", description = "A key that you accept. May be repeated.")
    List<Hash> fingerprints = new ArrayList<>();

    @Option(names = "--lock", paramLabel = "FILE", description = "An assay.lock that lists the keys that you accept.")
    @Nullable
    Path lock;

    @Option(names = "--any-signer", description = "Accept any author in the log.")
    boolean anySigner;

    @Mixin
    IssuerFileOptions files = new IssuerFileOptions();

    @Option(names = "--at", paramLabel = "WHEN", description = "Judge at this time. A revoked key still fails.")
    @Nullable
    Instant at;

    @Override
    protected int run() {
        TokenExpectation expected = expected();
        String token = token();
        Optional<IssuerRegistry> registry = files.read();
        Clock clock = at == null ? context().clock() : Clock.fixed(at, ZoneOffset.UTC);
        return withLog(client -> {
            Optional<TokenVerifier.Log> log =
                    client.map(open -> new TokenVerifier.Log(open, logOptions.refresh(), logOptions.maxStaleness()));
            return print(new TokenVerifier(log, registry, clock).verify(token, expected));
        });
    }

    private int print(Report found) {
        Report report = files.warning().map(found::withWarning).orElse(found);
        if (json) {
            console().json(report.json());
        } else {
            ReportPrinter.print(console(), "token", report);
        }
        return ReportPrinter.exitCode(report);
    }

    private TokenExpectation expected() {
        List<Set<Hash>> keyLists = new ArrayList<>();
        if (!fingerprints.isEmpty()) {
            keyLists.add(Set.copyOf(fingerprints));
        }
        if (lock != null) {
            AssayLock.read(lock).allowed().ifPresent(keyLists::add);
        }
        return new TokenExpectation(
                audience,
                Optional.ofNullable(nonce),
                Optional.ofNullable(author),
                Optional.ofNullable(master),
                keyLists,
                anySigner);
    }

    private String token() {
        if (source.equals("-")) {
            return bare(Text.decode(standardInput()));
        }
        String typed = bare(source);
        if (TOKEN_START.matcher(typed).lookingAt() && !isFile()) {
            return typed;
        }
        Path file = context().path(source);
        if (Files.notExists(file)) {
            throw new LedgerException(Code.UNREADABLE, Secrets.quote(source) + " is neither a token nor a file");
        }
        return InputFiles.parse(file, FILE_LIMIT, bytes -> bare(Text.decode(bytes)));
    }

    private boolean isFile() {
        try {
            return Files.exists(context().path(source));
        } catch (FormatException e) {
            return false;
        }
    }

    private byte[] standardInput() {
        try {
            byte[] bytes = context().in().readNBytes(FILE_LIMIT + 1);
            if (bytes.length > FILE_LIMIT) {
                throw FormatException.tooLarge("standard input", FILE_LIMIT);
            }
            return bytes;
        } catch (IOException e) {
            throw new LedgerException(Code.UNREADABLE, "cannot read standard input", e);
        }
    }

    /** A token as people paste it: wrapped, or with the rest of its HTTP header. */
    private static String bare(String text) {
        return SCHEME.matcher(Text.trim(text)).replaceFirst("").replaceAll("[\\h\\v]", "");
    }
}
