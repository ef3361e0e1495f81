package dev.ledgerwitness.client.internal.base.text;

import dev.ledgerwitness.proofs.entry.Identity;
import dev.ledgerwitness.proofs.internal.FulcioExtensions;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.Timestamps;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.pack.SigningCertificate;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Sigstore's identities in words. A host's name is left out only where that host's own login vouched for the signer, so
 * that no other issuer can pass for it.
 */
public final class Identities {
    public static final String GITHUB = "https://github.com/";
    public static final String GITHUB_ISSUER = "https://token.actions.githubusercontent.com";

    private static final String GITLAB_ISSUER = "https://gitlab.com";
    private static final String NAME = "[\\w.-]{1,255}";
    private static final String REF = "@([\\w./+*-]{1,255})";
    private static final Pattern WORKFLOW = Pattern.compile(
            Pattern.quote(GITHUB) + "(" + NAME + "/" + NAME + ")/\\.github/workflows/(" + NAME + ")" + REF);
    private static final Pattern PIPELINE =
            Pattern.compile(Pattern.quote(GITLAB_ISSUER) + "/([\\w./-]{1,255}?)//([\\w./-]{1,255})" + REF);
    private static final DateTimeFormatter DAY =
            DateTimeFormatter.ofPattern("d MMMM uuuu", Locale.ENGLISH).withZone(ZoneOffset.UTC);

    private Identities() {}

    /** {@code the workflow release.yml of acme/app, at refs/tags/v2, on 3 March 2026}. */
    public static String describe(SigningCertificate certificate) {
        return describe(certificate.issuer(), certificate.subject(), certificate.repository()) + ", on "
                + DAY.format(certificate.notBefore());
    }

    /** All that a delegation asks of a certificate. */
    public static String describe(Identity identity) {
        Map<String, String> extensions = identity.extensions();
        return describe(
                        identity.issuer(),
                        identity.subject(),
                        Optional.ofNullable(extensions.get(FulcioExtensions.REPOSITORY)))
                + extensions.entrySet().stream()
                        .filter(extension -> !extension.getKey().equals(FulcioExtensions.REPOSITORY))
                        .map(extension -> ", with the " + FulcioExtensions.label(extension.getKey()) + " "
                                + Text.quoteWhole(extension.getValue()))
                        .collect(Collectors.joining());
    }

    private static String describe(String issuer, String subject, Optional<String> repository) {
        Matcher workflow = WORKFLOW.matcher(subject);
        Matcher pipeline = PIPELINE.matcher(subject);
        if (issuer.equals(GITHUB_ISSUER) && workflow.matches()) {
            return "the workflow " + workflow.group(2) + " of " + workflow.group(1) + ", at " + workflow.group(3)
                    + runFor(repository.filter(url -> !url.equals(GITHUB + workflow.group(1))));
        } else if (issuer.equals(GITLAB_ISSUER) && pipeline.matches()) {
            return "the pipeline " + pipeline.group(2) + " of " + pipeline.group(1) + " on GitLab, at "
                    + pipeline.group(3)
                    + runFor(repository.filter(url -> !url.equals(GITLAB_ISSUER + "/" + pipeline.group(1))));
        }
        return Text.quoteWhole(subject) + ", logged in at " + Text.quoteWhole(issuer) + runFor(repository);
    }

    private static String runFor(Optional<String> repository) {
        return repository.map(url -> ", run for " + Text.quoteWhole(url)).orElse("");
    }

    /** For {@code --json}. */
    public static JsonObject toJson(SigningCertificate certificate) {
        return new JsonObject()
                .put("issuer", certificate.issuer())
                .put("subject", certificate.subject())
                .putText("repository", certificate.repository(), Function.identity())
                .putText("commit", certificate.commit(), Function.identity())
                .putText("run", certificate.run(), Function.identity())
                .put("certified_at", Timestamps.format(certificate.notBefore()));
    }
}
