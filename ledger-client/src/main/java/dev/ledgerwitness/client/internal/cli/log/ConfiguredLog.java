package dev.ledgerwitness.client.internal.cli.log;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.client.internal.base.command.CommandContext;
import dev.ledgerwitness.client.internal.base.files.DurableFiles;
import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.client.internal.base.http.BearerToken;
import dev.ledgerwitness.client.internal.base.http.Http;
import dev.ledgerwitness.client.internal.base.http.Urls;
import dev.ledgerwitness.client.internal.log.replica.LogClient;
import dev.ledgerwitness.client.internal.log.source.ExportFile;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.note.Policy;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Supplier;

/** The log to trust: the one in {@code --policy}, in {@code LEDGER_POLICY}, or that {@code ledger init} saved. */
public final class ConfiguredLog {
    private final CommandContext context;

    private final Optional<Path> given;

    ConfiguredLog(CommandContext context, Optional<Path> given) {
        this.given = given;
        this.context = context;
    }

    public static ConfiguredLog of(CommandContext context) {
        return new ConfiguredLog(context, Optional.empty());
    }

    Path policyFile() {
        return context.home().resolve("policy");
    }

    private Path tokenFile() {
        return context.home().resolve("token.json");
    }

    public Optional<Policy> policy() {
        return given.map(ConfiguredLog::readPolicy).or(this::standingPolicy);
    }

    private Optional<Policy> standingPolicy() {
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

    public BearerToken readToken(Path file) {
        return BearerToken.read(file, BearerToken.allowsClearText(context::env));
    }

    public Policy requirePolicy() {
        return policy().orElseThrow(
                        () -> new LedgerException(
                                Code.BAD_USAGE,
                                "no log is configured; run ledger init --log URL, or name a policy file with --policy or LEDGER_POLICY"));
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

    /** With a {@code mirror}, a URL or a folder, the client reads from there. */
    LogClient open(Policy policy, Optional<String> mirror) {
        Optional<String> place = mirror.map(
                where -> where.contains("://") ? where : context.path(where).toString());
        Optional<String> own = LogClient.urlIn(policy);
        return open(
                policy,
                place,
                place.or(() -> own).flatMap(url -> given.isPresent() ? tokenFor(url, own) : token(url, () -> own)));
    }

    LogClient open(Policy policy, Optional<String> place, Optional<BearerToken> token) {
        return new LogClient(
                policy,
                context.home().resolve("replicas"),
                place,
                token,
                http().waitingOnlyOnce(),
                context.clock(),
                context.console()::note);
    }

    LogClient openExport(Policy policy, Path export) {
        return new LogClient(
                policy,
                context.home().resolve("replicas"),
                ExportFile.open(export),
                context.clock(),
                context.console()::note);
    }

    Http http() {
        return Http.forCommand(context.environment());
    }

    /**
     * The user's token for a URL that need not be the configured log's.
     *
     * @param named the log that the command names, which {@code LEDGER_TOKEN} is for if none is configured
     */
    public Optional<BearerToken> tokenFor(String url, Optional<String> named) {
        return token(url, () -> standingPolicy().map(LogClient::urlIn).orElse(named));
    }

    /** {@code LEDGER_TOKEN} goes only to {@code own}, and a saved token only to the URL that it was saved for. */
    Optional<BearerToken> token(String url, Supplier<Optional<String>> own) {
        if (!url.contains("://")) {
            return Optional.empty();
        }
        boolean clearText = BearerToken.allowsClearText(context::env);
        Optional<String> fromEnvironment = context.env("LEDGER_TOKEN")
                .filter(secret -> own.get().filter(log -> Urls.isSame(log, url)).isPresent());
        try {
            return fromEnvironment.or(() -> savedToken(url)).map(secret -> new BearerToken(secret, clearText));
        } catch (FormatException e) {
            throw fromEnvironment.isPresent() ? e.at("LEDGER_TOKEN") : e;
        }
    }

    private Optional<String> savedToken(String url) {
        if (!Files.isReadable(tokenFile())) {
            return Optional.empty();
        }
        return InputFiles.parse(tokenFile(), BearerToken.MAX_FILE_BYTES, bytes -> {
            try {
                JsonObject saved = Json.parse(bytes).asObject();
                return Urls.isSame(saved.string("url"), url) ? Optional.of(saved.string("token")) : Optional.empty();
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
