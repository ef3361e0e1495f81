package dev.ledgerwitness.client.internal.cli.log;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.client.internal.base.command.CommandContext;
import dev.ledgerwitness.client.internal.base.files.DurableFiles;
import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.client.internal.base.http.Http;
import dev.ledgerwitness.client.internal.base.text.Secrets;
import dev.ledgerwitness.client.internal.log.replica.LogClient;
import dev.ledgerwitness.client.internal.log.source.BearerToken;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.note.Policy;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.Optional;

/** The log that this user trusts: the one in {@code LEDGER_POLICY}, or else the one that {@code ledger init} saved. */
public final class ConfiguredLog {
    private final CommandContext context;

    private ConfiguredLog(CommandContext context) {
        this.context = context;
    }

    public static ConfiguredLog of(CommandContext context) {
        return new ConfiguredLog(context);
    }

    Path policyFile() {
        return context.home().resolve("policy");
    }

    private Path tokenFile() {
        return context.home().resolve("token.json");
    }

    public Optional<Policy> policy() {
        return context.env("LEDGER_POLICY")
                .map(context::path)
                .map(ConfiguredLog::readPolicy)
                .or(this::savedPolicy);
    }

    /** A policy that cannot be read is an error: taking it for "no log" would skip the revocations. */
    Optional<Policy> savedPolicy() {
        return Files.notExists(policyFile(), LinkOption.NOFOLLOW_LINKS)
                ? Optional.empty()
                : Optional.of(readPolicy(policyFile()));
    }

    public static Policy readPolicy(Path file) {
        return InputFiles.parse(file, Policy.MAX_BYTES, Policy::parse);
    }

    public static BearerToken readToken(Path file) {
        if (!Files.exists(file) && Secrets.mayBeSecret(file.toString())) {
            throw new LedgerException(
                    Code.UNREADABLE,
                    "--token-file names no file; if that was the token itself, put it in a file or in LEDGER_TOKEN");
        }
        return InputFiles.parse(file, BearerToken.MAX_FILE_BYTES, bytes -> new BearerToken(Text.decode(bytes), false));
    }

    public Policy requirePolicy() {
        return policy().orElseThrow(() -> new LedgerException(
                Code.BAD_USAGE,
                "no log is configured; run ledger init --log URL, or set LEDGER_POLICY to a policy file"));
    }

    /** The caller closes it. */
    public Optional<LogClient> log() {
        return policy().map(this::openAndWarn);
    }

    /** The caller closes it. */
    public LogClient requireLog() {
        return openAndWarn(requirePolicy());
    }

    private LogClient openAndWarn(Policy policy) {
        LogClient log = open(policy, Optional.empty());
        log.unsavedWarning().ifPresent(context.console()::warn);
        return log;
    }

    /** With a {@code mirror}, a URL or a folder, the client reads from there and carries no token. */
    LogClient open(Policy policy, Optional<String> mirror) {
        return new LogClient(
                policy,
                context.home().resolve("replicas"),
                mirror.map(where ->
                        where.contains("://") ? where : context.path(where).toString()),
                mirror.isPresent() ? Optional.empty() : token(policy),
                Http.DEFAULT,
                context.clock(),
                context.console()::note);
    }

    private Optional<BearerToken> token(Policy policy) {
        boolean clearText = context.env("LEDGER_ALLOW_CLEARTEXT_TOKEN").equals(Optional.of("1"));
        try {
            return context.env("LEDGER_TOKEN")
                    .or(() -> savedToken(policy))
                    .map(secret -> new BearerToken(secret, clearText));
        } catch (FormatException e) {
            throw context.env("LEDGER_TOKEN").isPresent() ? e.at("LEDGER_TOKEN") : e;
        }
    }

    /** A saved token goes only to the URL that it was given for, whatever the policy says by now. */
    private Optional<String> savedToken(Policy policy) {
        if (!Files.isReadable(tokenFile())) {
            return Optional.empty();
        }
        return InputFiles.parse(tokenFile(), BearerToken.MAX_FILE_BYTES, bytes -> {
            try {
                JsonObject saved = Json.parse(bytes).asObject();
                return LogClient.urlIn(policy)
                        .filter(saved.string("url")::equals)
                        .map(url -> saved.string("token"));
            } catch (FormatException e) {
                // The parser's message could quote the secret.
                throw new FormatException("it is damaged; run ledger init with --token-file again");
            }
        });
    }

    void saveToken(String url, BearerToken token) {
        JsonObject saved = new JsonObject().put("url", url).put("token", token.exposeSecret());
        DurableFiles.replaceSecret(tokenFile(), saved.pretty().getBytes(UTF_8));
    }
}
