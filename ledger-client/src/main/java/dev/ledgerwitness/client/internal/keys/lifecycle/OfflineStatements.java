package dev.ledgerwitness.client.internal.keys.lifecycle;

import dev.ledgerwitness.client.internal.base.files.DurableFiles;
import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.client.internal.base.files.LockedFile;
import dev.ledgerwitness.client.internal.log.replica.LogClient;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.entry.RecoverySignature;
import dev.ledgerwitness.proofs.entry.SignedStatement;
import dev.ledgerwitness.proofs.entry.Statement;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.registry.Moment;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/** Statements for a master key that never goes online: built, and written to a file that {@code submit} sends. */
public final class OfflineStatements {
    private OfflineStatements() {}

    /** With no replica nothing can be checked against the rules, and {@code change} must give every fact. */
    public static Statement blind(
            String origin,
            String author,
            KeyChange change,
            PublicKey masterKey,
            Optional<Integer> sequence,
            Instant now) {
        if (!author.matches("[0-9]+")) {
            throw new LedgerException(
                    Code.BAD_USAGE, "with no replica to look up " + Text.quote(author) + ", give the author's number");
        }
        if (origin.isEmpty() || origin.chars().anyMatch(Text::isSpace) || origin.contains("://")) {
            throw new LedgerException(
                    Code.BAD_USAGE,
                    Text.quote(origin) + " is not an origin; that is the log's name, the first line of its checkpoint");
        }
        return change.statement(new StatementContext(
                origin, AuthorId.parse(author), masterKey, Optional.empty(), sequence, ReconciledTime.of(now)));
    }

    /** From the replica as it stands. A given {@code sequence} prepares for a later state, so no rule is checked. */
    public static Statement informed(
            LogClient log, String author, KeyChange change, PublicKey masterKey, Optional<Integer> sequence) {
        ReconciledTime present = LogRegistryEditor.present(log);
        return log.read(view -> {
            StatementContext basis =
                    StatementContext.of(view, log.policy().origin(), author, change, Optional.of(masterKey), present);
            if (sequence.isPresent()) {
                return change.statement(basis.withSequence(sequence.get()));
            }
            return StatementEffect.of(view, change.statement(basis), new Moment(view.size(), present.now()))
                    .statement();
        });
    }

    /** Whoever holds the file can submit it, so only its owner may read it. Another file is never replaced. */
    public static void write(Path file, SignedStatement signed) {
        byte[] content = signed.bytes();
        if (Files.notExists(file, LinkOption.NOFOLLOW_LINKS)) {
            DurableFiles.createSecret(file, content);
        } else if (file.toFile().length() != content.length
                || !Arrays.equals(InputFiles.read(file, content.length), content)) {
            throw new LedgerException(
                    Code.BAD_USAGE, InputFiles.show(file) + " already exists; choose another name, or remove it");
        }
    }

    private static SignedStatement read(Path file) {
        return InputFiles.parse(file, SignedStatement.MAX_BYTES, SignedStatement::parseDraft);
    }

    /** One statement, or the copies of one succession, with the signatures that their custodians added to each. */
    public static SignedStatement readMerged(List<Path> files) {
        SignedStatement merged = readGenuine(files.get(0));
        for (Path file : files.subList(1, files.size())) {
            SignedStatement copy = readGenuine(file);
            if (!copy.statement().equals(merged.statement())) {
                throw new LedgerException(
                        Code.BAD_USAGE,
                        InputFiles.show(file) + " holds another statement than " + InputFiles.show(files.get(0))
                                + "; only copies of one succession go together, so submit each by itself");
            }
            for (RecoverySignature signature : copy.recoverySignatures()) {
                merged = merged.with(signature);
            }
        }
        return merged;
    }

    /** A succession that a custodian may be asked to approve. */
    public static SignedStatement readSuccession(Path file) {
        SignedStatement signed = readGenuine(file);
        if (!(signed.statement() instanceof Statement.Succession)) {
            throw new LedgerException(
                    Code.BAD_USAGE,
                    InputFiles.show(file) + " holds a " + signed.type()
                            + ", and only a succession needs approval; ledger registry submit sends it");
        }
        return signed;
    }

    /** Adds a custodian's signature to the file, and keeps any that another has added meanwhile. */
    public static SignedStatement approve(Path file, RecoverySignature approval) {
        try (LockedFile locked = LockedFile.open(file, false)) {
            SignedStatement approved = requireGenuine(readSuccession(file).with(approval), file);
            locked.write(Text.utf8(approved.bytes()), SignedStatement.MAX_BYTES);
            return approved;
        }
    }

    private static SignedStatement readGenuine(Path file) {
        return requireGenuine(read(file), file);
    }

    /** A succession carries the keys of all its signatures, so a damaged copy can be named without the log. */
    private static SignedStatement requireGenuine(SignedStatement signed, Path file) {
        if (signed.statement() instanceof Statement.Succession succession
                && !(signed.isSignedBy(succession.masterKey())
                        && signed.recoverySignatures().stream().allMatch(signature -> signature.isFor(succession)))) {
            throw new VerificationException(
                    Code.BAD_SIGNATURE,
                    "the succession in " + InputFiles.show(file)
                            + " was changed after it was signed; get another copy");
        }
        return signed;
    }
}
