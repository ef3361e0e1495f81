package dev.ledgerwitness.client.internal.cli.registry;

import static dev.ledgerwitness.client.internal.base.command.CliCommand.usage;

import dev.ledgerwitness.client.internal.base.text.Identities;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.entry.Identity;
import dev.ledgerwitness.proofs.internal.FulcioExtensions;
import dev.ledgerwitness.proofs.internal.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import picocli.CommandLine.Option;

/** The two ways to describe a Sigstore identity: a GitHub workflow by its parts, or any certificate by its contents. */
final class IdentityOptions {
    private static final String DEFAULT_REF = "refs/tags/*";
    private static final String WORKFLOWS = ".github/workflows/";

    @Option(
            names = "--github",
            paramLabel = "OWNER/REPO",
            order = 11,
            description = "A GitHub repository, with its own capitals.")
    Optional<String> repository = Optional.empty();

    @Option(
            names = "--workflow",
            paramLabel = "FILE",
            order = 12,
            description = "Its workflow that signs, such as release.yml.")
    Optional<String> workflow = Optional.empty();

    @Option(
            names = "--ref",
            paramLabel = "REF",
            order = 13,
            description = "Where its file may come from: refs/heads/main, say. A final /* is any rest. Default: "
                    + DEFAULT_REF + ".")
    Optional<String> ref = Optional.empty();

    @Option(
            names = "--owner-id",
            paramLabel = "N",
            order = 14,
            description = "The owner's number at GitHub, since names get reused.")
    Optional<String> ownerId = Optional.empty();

    @Option(names = "--repository-id", paramLabel = "N", order = 15, description = "The repository's number at GitHub.")
    Optional<String> repositoryId = Optional.empty();

    @Option(
            names = "--certificate-oidc-issuer",
            paramLabel = "URL",
            order = 20,
            description = "In place of --github: the login that must vouch for the signer.")
    Optional<String> issuer = Optional.empty();

    @Option(
            names = "--certificate-identity",
            paramLabel = "SUBJECT",
            order = 21,
            description = "The URL or email address in its certificate. A final /* or @* is any rest.")
    Optional<String> subject = Optional.empty();

    @Option(
            names = "--extension",
            paramLabel = "OID=VALUE",
            order = 22,
            description = "What one of Fulcio's extensions must be. Repeat it for more.")
    List<String> extensions = new ArrayList<>();

    Function<AuthorId, Identity> resolve() {
        Map<String, String> pinned = new TreeMap<>();
        for (String extension : extensions) {
            String[] parts = extension.split("=", 2);
            if (parts.length != 2) {
                throw usage("--extension takes OID=VALUE, not " + Text.quote(extension));
            }
            pin(pinned, parts[0], parts[1]);
        }
        return repository.isPresent() ? ofWorkflow(repository.get(), pinned) : ofCertificate(pinned);
    }

    private Function<AuthorId, Identity> ofCertificate(Map<String, String> pinned) {
        if (Stream.of(workflow, ref, ownerId, repositoryId).anyMatch(Optional::isPresent)) {
            throw usage("--workflow, --ref, --owner-id and --repository-id go with --github OWNER/REPO");
        } else if (issuer.isEmpty() || subject.isEmpty()) {
            throw usage(
                    "say who may sign: --github with --workflow, or --certificate-oidc-issuer with --certificate-identity");
        } else if (!issuer.get().matches("https?://\\S+")) {
            throw usage("--certificate-oidc-issuer takes a URL, such as https://gitlab.com, not "
                    + Text.quote(issuer.get()));
        }
        return author -> Identity.of(author, issuer.get(), subject.get(), pinned);
    }

    private Function<AuthorId, Identity> ofWorkflow(String name, Map<String, String> pinned) {
        if (issuer.isPresent() || subject.isPresent()) {
            throw usage("--github does not go with --certificate-oidc-issuer or --certificate-identity");
        }
        String file = workflow.orElseThrow(
                        () -> usage("--github needs --workflow, the file in " + WORKFLOWS + " that signs"))
                .replaceFirst("^(\\./)?" + Pattern.quote(WORKFLOWS), "");
        String where = ref.orElse(DEFAULT_REF);
        require("--github", name, "[\\w-]+/[\\w.-]+(?<!\\.git)", "OWNER/REPO");
        require("--workflow", file, "[^/@*]+\\.ya?ml", "a file's name, such as release.yml");
        require("--ref", where, "refs/\\S+", "a whole ref, such as refs/heads/main or 'refs/tags/*'");
        // Anybody can call a reusable workflow, and the subject is then that workflow's.
        pin(pinned, FulcioExtensions.REPOSITORY, Identities.GITHUB + name);
        ownerId.ifPresent(
                id -> pin(pinned, FulcioExtensions.OWNER_ID, require("--owner-id", id, "[1-9][0-9]*", "a number")));
        repositoryId.ifPresent(id ->
                pin(pinned, FulcioExtensions.REPOSITORY_ID, require("--repository-id", id, "[1-9][0-9]*", "a number")));
        String url = Identities.GITHUB + name + "/" + WORKFLOWS + file + "@" + where;
        return author -> Identity.of(author, Identities.GITHUB_ISSUER, url, pinned);
    }

    private static void pin(Map<String, String> pinned, String oid, String value) {
        if (pinned.putIfAbsent(oid, value) != null) {
            throw usage("the extension " + Text.quote(oid) + " is given twice, and a certificate has one value for it");
        }
    }

    private static String require(String option, String value, String pattern, String form) {
        if (!value.matches(pattern)) {
            throw usage(option + " takes " + form + ", not " + Text.quote(value));
        }
        return value;
    }
}
