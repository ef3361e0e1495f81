package dev.ledgerwitness.client.internal.cli.log;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.client.internal.base.command.Console;
import dev.ledgerwitness.client.internal.base.command.ExitCode;
import dev.ledgerwitness.client.internal.base.command.JsonCommand;
import dev.ledgerwitness.client.internal.base.files.DurableFiles;
import dev.ledgerwitness.client.internal.base.http.BearerToken;
import dev.ledgerwitness.client.internal.base.http.Credentials;
import dev.ledgerwitness.client.internal.base.http.Replies;
import dev.ledgerwitness.client.internal.base.http.Urls;
import dev.ledgerwitness.client.internal.base.sigstore.SigstoreTrust;
import dev.ledgerwitness.client.internal.log.replica.LogClient;
import dev.ledgerwitness.client.internal.log.replica.ReplicaView;
import dev.ledgerwitness.client.internal.log.source.HttpLog;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.note.Policy;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code ledger init}. */
@Command(
        name = "init",
        description = {
            "Choose the log to trust.",
            "Without --policy it takes the keys that the log shows, and holds it to them from then on."
        },
        footer = "  ledger init --log https://log.example.com --policy ledger.policy")
public final class InitCommand extends JsonCommand {
    @Option(
            names = "--log",
            paramLabel = "URL",
            description = "The log or a mirror of it (default: the URL in --policy).")
    @Nullable
    String url;

    @Option(
            names = "--policy",
            paramLabel = "FILE",
            description = "The log's keys and witnesses, from a source that you trust.")
    @Nullable
    Path policyFile;

    @Option(
            names = "--token-file",
            paramLabel = "FILE",
            description = "Keep this bearer token for the log. Pins and private logs need one.")
    @Nullable
    Path tokenFile;

    @Option(
            names = "--trusted-root",
            paramLabel = "FILE",
            description = "Keep this Sigstore trusted_root.json, for keyless packs and bundles. It may be given alone.")
    Optional<Path> trustedRoot = Optional.empty();

    @Option(names = "--force", description = "Replace your trust in another log, or in other keys.")
    boolean force;

    @Option(names = "--offline", description = "Save the policy that --policy names, and make no request.")
    boolean offline;

    @Override
    protected int run() {
        Optional<byte[]> root = trustedRoot.map(SigstoreTrust::checkedCopyOf);
        JsonObject result = new JsonObject();
        if (root.isEmpty() || url != null || policyFile != null || tokenFile != null) {
            trustLog(result);
        }
        root.ifPresent(bytes -> saveTrustedRoot(bytes, result));
        if (json) {
            console().json(result);
        }
        return ExitCode.OK;
    }

    private void saveTrustedRoot(byte[] root, JsonObject result) {
        Path saved = TrustedRootOption.saved(context());
        DurableFiles.replace(saved, root);
        result.put("trusted_root_file", saved.toString());
        if (!json) {
            console().line("Saved Sigstore's trusted root as " + saved + ".");
        }
        warnIfSet(TrustedRootOption.VARIABLE, "trusted root");
    }

    private void warnIfSet(String variable, String what) {
        context().env(variable).ifPresent(set -> console().warn(variable + " is set, and overrides this " + what));
    }

    private void trustLog(JsonObject result) {
        Optional<Policy> given = Optional.ofNullable(policyFile).map(ConfiguredLog::readPolicy);
        Optional<URI> location = Optional.ofNullable(url)
                .or(() -> given.flatMap(LogClient::urlIn))
                .map(Urls::prefix);
        if (location.isEmpty() && (given.isEmpty() || tokenFile != null)) {
            throw usage("give the log's URL with --log");
        } else if (offline && given.isEmpty()) {
            throw usage("--offline needs the log's policy; give it with --policy");
        }
        ConfiguredLog home = ConfiguredLog.of(context());
        Optional<BearerToken> token = Optional.ofNullable(tokenFile).map(home::readToken);
        Optional<BearerToken> sent = token.or(() -> location.flatMap(log -> heldToken(home, log.toString())));
        Policy shown = given.orElseGet(() -> fetchPolicy(home, location.orElseThrow(), sent));
        Policy policy = location.map(log -> at(log, shown)).orElse(shown);
        if (!force) {
            home.savedPolicy().ifPresent(saved -> requireNoSurprise(saved, policy, given.isPresent()));
        }
        Optional<Long> size = Optional.empty();
        if (!offline) {
            try (LogClient log = home.open(policy, Optional.empty(), sent)) {
                log.requireSaved();
                size = sync(log, given.isPresent());
            }
        }
        token.ifPresent(secret -> home.saveToken(location.orElseThrow().toString(), secret));
        DurableFiles.replace(home.policyFile(), policy.text().getBytes(UTF_8));
        print(policy, location, size, home.policyFile(), result);
        if (given.isEmpty()) {
            console().note("These keys are the log's own word. If it is not yours, compare them with its operator's.");
        }
        warnIfSet("LEDGER_POLICY", "policy");
    }

    private static Policy fetchPolicy(ConfiguredLog home, URI log, Optional<BearerToken> token) {
        return new HttpLog(log, home.http().with(new Credentials(log.toString(), token))).policy();
    }

    /** With {@code --force} this log takes the configured one's place, and so is the one that LEDGER_TOKEN is for. */
    private Optional<BearerToken> heldToken(ConfiguredLog home, String log) {
        return force ? home.token(log, () -> Optional.of(log)) : home.tokenFor(log, Optional.of(log));
    }

    /**
     * The log's size, unless the token is good but may not read, or the log is out of reach and the user has vouched
     * for the policy. A signer that only anchors needs no replica.
     */
    private Optional<Long> sync(LogClient log, boolean fromUser) {
        try {
            log.sync();
            return Optional.of(log.read(ReplicaView::size));
        } catch (Replies.TokenNeeded e) {
            if (!e.lacksOnlyScope()) {
                throw e;
            }
            console()
                    .warn(
                            "this log is private, and your token lacks the scope read; commands that read the log, such as"
                                    + " verify and registry, will need a token that has it");
            return Optional.empty();
        } catch (LedgerException e) {
            if (!fromUser || e.code() != Code.LOG_UNREACHABLE) {
                throw e;
            }
            console().warn("the policy could not be tried against the log, and is saved as it is: " + e.getMessage());
            return Optional.empty();
        }
    }

    /** The same policy, with this URL on its log lines. */
    private static Policy at(URI location, Policy policy) {
        return Policy.parse(policy.text()
                .replaceAll("(?md)^(log[ \t]+[^ \t\n]+).*$", "$1 " + Matcher.quoteReplacement(location.toString())));
    }

    /** A policy file from the user may change the keys. The log's own word never may. */
    private static void requireNoSurprise(Policy saved, Policy next, boolean fromUser) {
        if (!saved.origin().equals(next.origin())) {
            throw new VerificationException(
                    Code.WRONG_ORIGIN,
                    "you trust the log " + Text.quote(saved.origin()) + ", and this is " + Text.quote(next.origin())
                            + "; add --force to switch, or set LEDGER_HOME to use both");
        }
        URI nowhere = URI.create("http://localhost");
        if (!fromUser && !rules(at(nowhere, saved)).equals(rules(at(nowhere, next)))) {
            throw new VerificationException(
                    Code.PIN_MISMATCH,
                    "the log now shows other keys or witnesses than you pinned; get its new policy from its operator and"
                            + " give it as --policy, or add --force to take the log's word");
        }
    }

    private static List<String> rules(Policy policy) {
        return policy.text()
                .lines()
                .filter(line -> !line.isEmpty() && !line.startsWith("#"))
                .toList();
    }

    private void print(Policy policy, Optional<URI> location, Optional<Long> size, Path saved, JsonObject result) {
        if (json) {
            result.put("origin", policy.origin())
                    .putText("url", location, URI::toString)
                    .putJson("size", size, Json::of)
                    .put("policy_file", saved.toString())
                    .put("policy", policy.text());
            return;
        }
        console()
                .line("Trusting the log " + policy.origin()
                        + size.map(count -> ", which has " + Console.count(count, "entry", "entries"))
                                .orElse("") + ":");
        rules(policy).forEach(rule -> console().line("  " + rule.replace('\t', ' ')));
        console().line("Saved as " + saved + ".");
    }
}
