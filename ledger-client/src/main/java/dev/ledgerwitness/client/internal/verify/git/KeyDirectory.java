package dev.ledgerwitness.client.internal.verify.git;

import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.client.internal.base.keyfiles.KeyFiles;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.internal.Text;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Optional;
import java.util.regex.Pattern;

/** A folder of {@code <signer_id>.pub} files, usually in a git repository. */
public final class KeyDirectory {
    private static final Pattern SIGNER_ID = Pattern.compile("[A-Za-z0-9_-][A-Za-z0-9._-]*");

    /**
     * The newest commit that changed a key file. Its author and date are what the committer stated.
     *
     * @param shallow the clone's history ends at this commit, so an older one may have added the key
     */
    public record Commit(String id, String author, Instant date, boolean shallow) {}

    /** A file that holds the signer's key. It has either a commit, which makes it tier T1, or the reason for none. */
    public record Match(Path file, Optional<Commit> commit, Optional<String> whyNotCommitted, boolean gitAnswered) {
        /** Why git could not say whether the file is committed. */
        public Optional<LedgerException> untraced() {
            return whyNotCommitted.filter(why -> !gitAnswered).map(why -> new LedgerException(Code.UNREADABLE, why));
        }
    }

    private KeyDirectory() {}

    /** Throws {@code untrusted_signer} unless {@code dir/<signerId>.pub} is this key. */
    public static Match check(Path dir, String signerId, PublicKey key) {
        return check(dir, signerId, key, "git");
    }

    static Match check(Path dir, String signerId, PublicKey key, String gitProgram) {
        if (!Files.isDirectory(dir)) {
            throw new LedgerException(
                    Code.UNREADABLE, InputFiles.show(dir) + " is not a folder; --keys takes a folder of .pub files");
        }
        if (!Files.isExecutable(dir)) {
            throw new LedgerException(
                    Code.UNREADABLE, "cannot look into " + InputFiles.show(dir) + ": permission denied");
        }
        if (!SIGNER_ID.matcher(signerId).matches()) {
            throw untrusted("the signer id " + Text.quote(signerId) + " cannot name a file in " + InputFiles.show(dir)
                    + ": it may have only letters, digits, '_', '-' and, after the first, '.'");
        }
        Path file = dir.resolve(signerId + ".pub");
        if (!Files.isRegularFile(file)) {
            throw untrusted("there is no key file " + InputFiles.show(file) + " for the signer " + signerId);
        }
        byte[] content = InputFiles.read(file, KeyFiles.LIMIT);
        PublicKey listed = KeyFiles.parsePublic(file, content);
        if (!listed.equals(key)) {
            throw untrusted(InputFiles.show(file) + " is the key " + listed.fingerprint() + ", but the signer used "
                    + key.fingerprint());
        }
        try {
            return new Match(
                    file, Optional.of(new Git(gitProgram, dir).commitOf(file, content)), Optional.empty(), true);
        } catch (Git.NotCommitted e) {
            return new Match(
                    file, Optional.empty(), Optional.of(InputFiles.show(file) + " " + e.getMessage()), !e.unanswered);
        }
    }

    private static VerificationException untrusted(String message) {
        return new VerificationException(Code.UNTRUSTED_SIGNER, message);
    }
}
