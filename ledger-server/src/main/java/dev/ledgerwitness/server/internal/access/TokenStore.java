package dev.ledgerwitness.server.internal.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.client.internal.base.files.DurableFiles;
import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.client.internal.base.text.Instants;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.Timestamps;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.server.internal.journal.Journal;
import dev.ledgerwitness.server.internal.journal.Machine;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.regex.Pattern;

/**
 * The bearer tokens and the blocks of a data directory. Named tokens are kept only as digests, which is enough because
 * each has 256 random bits. The operator's is whatever {@code operator.token} holds, since the operator must be able to
 * read it.
 */
public final class TokenStore {
    public static final String OPERATOR = "operator";

    private static final int SECRET_BYTES = 32;
    private static final Pattern SECRET = Pattern.compile("[!-~]{16,1024}");

    /** A token, without its secret. */
    public record Token(String name, Hash digest, Instant created, Set<Scope> scopes, Optional<Instant> expires) {
        public Token {
            scopes = Set.copyOf(scopes);
        }

        public boolean isExpiredAt(Instant now) {
            return expires.filter(end -> !now.isBefore(end)).isPresent();
        }

        /** Without the digest. */
        public JsonObject json() {
            return new JsonObject()
                    .put("name", name)
                    .put("created", Timestamps.format(created))
                    .put("scopes", Scope.json(scopes))
                    .putText("expires", expires, Timestamps::format);
        }
    }

    /** A token that has just been made, with its secret, which cannot be had again. */
    public record Issued(Token token, String secret) {
        @Override
        public String toString() {
            return token.toString();
        }
    }

    private final Path operatorFile;
    private final AccessStorage storage;

    /** In a cluster the operator's token is among the named ones, and its file is only a copy for the operator. */
    private final boolean shared;

    private final Path data;

    public TokenStore(Path data) {
        this(data, new AccessFile(data), false);
    }

    private TokenStore(Path data, AccessStorage storage, boolean shared) {
        this.data = data;
        this.operatorFile = data.resolve("operator.token");
        this.storage = storage;
        this.shared = shared;
    }

    /** The tokens and blocks in a cluster's bucket. The journal's last record must have been read, for its serial. */
    public static TokenStore shared(Path data, Journal journal, Machine machine) {
        return new TokenStore(data, new AccessObject(data, journal, machine), true);
    }

    /** Gives a new cluster this directory's tokens and blocks. */
    public void moveInto(Journal journal, Machine machine) {
        new AccessObject(data, journal, machine).create(new AccessState(list(), blocks()));
    }

    /** Gives this directory its cluster's tokens and blocks. A copy of an operator's token that was withdrawn is deleted. */
    public void moveOut() {
        AccessState state = storage.load();
        Optional<Hash> copy = operatorSecret().map(TokenStore::digest);
        List<Token> named = state.tokens().stream()
                .filter(token -> !copy.equals(Optional.of(token.digest())))
                .toList();
        if (named.size() == state.tokens().size()) {
            deleteOperator();
        }
        new AccessFile(data).replace(before -> new AccessState(named, state.blocks()));
    }

    /** How often a running server looks for a change. */
    Duration pollPeriod() {
        return shared ? AccessObject.POLL : Duration.ZERO;
    }

    public Path operatorFile() {
        return operatorFile;
    }

    /** Writes the operator's token on the first start only, so that a withdrawn one stays withdrawn. */
    public void initialize() {
        if (!storage.exists()) {
            update((tokens, blocks) -> {});
        }
    }

    /** Makes a token. With no {@code scopes} it has the default ones, or all if it is the operator's. */
    public Issued create(String name, Set<Scope> scopes, Optional<Instant> expires, Instant now) {
        if (!AccessState.NAME.matcher(name).matches()) {
            throw new LedgerException(
                    Code.BAD_USAGE,
                    Text.quote(name) + " cannot name a token: use up to 64 letters, digits, '.', '_' or '-', and start"
                            + " with a letter or digit");
        }
        if (name.equals(OPERATOR) && (!scopes.isEmpty() || expires.isPresent())) {
            throw new LedgerException(
                    Code.BAD_USAGE,
                    "the operator's token has every scope and never expires; give a limited token another name");
        }
        String secret = newSecret();
        Token token = name.equals(OPERATOR)
                ? operator(secret, now)
                : new Token(name, digest(secret), now, scopes.isEmpty() ? Scope.DEFAULT : scopes, expires);
        if (token.isExpiredAt(now)) {
            throw new LedgerException(
                    Code.BAD_USAGE,
                    "the token would expire at " + Instants.show(expires.orElseThrow())
                            + ", which is not in the future; give a later time, or a lifetime such as 90d");
        }
        update((tokens, blocks) -> {
            if (indexOf(name, tokens) >= 0 || (isInFile(name) && Files.exists(operatorFile))) {
                throw new LedgerException(
                        Code.NAME_TAKEN,
                        "there is already a token named " + Text.quote(name)
                                + "; revoke it first, or choose another name");
            }
            if (isInFile(name)) {
                writeOperator(secret);
            } else {
                tokens.add(token);
            }
        });
        if (shared && name.equals(OPERATOR)) {
            DurableFiles.replaceSecret(operatorFile, (secret + "\n").getBytes(UTF_8));
        }
        return new Issued(token, secret);
    }

    private boolean isInFile(String name) {
        return !shared && name.equals(OPERATOR);
    }

    private static Token operator(String secret, Instant created) {
        return new Token(OPERATOR, digest(secret), created, Set.of(Scope.values()), Optional.empty());
    }

    public void revoke(String name) {
        update((tokens, blocks) -> {
            int index = indexOf(name, tokens);
            if (index >= 0) {
                tokens.remove(index);
            } else if (!isInFile(name) || !deleteOperator()) {
                throw new LedgerException(
                        Code.NOT_FOUND,
                        "there is no token named " + Text.quote(name) + "; `ledger-server token list` shows them all");
            }
        });
        if (shared && name.equals(OPERATOR)) {
            deleteOperator();
        }
    }

    /** The operator's token first, then the others from the oldest. */
    public List<Token> list() {
        List<Token> tokens = new ArrayList<>(storage.load().tokens());
        if (!shared) {
            operatorSecret().ifPresent(secret -> tokens.add(0, operator(secret, modified(operatorFile))));
        }
        return tokens;
    }

    /** From the oldest. */
    public List<Block> blocks() {
        return storage.load().blocks();
    }

    /** Returns the block that now holds. An author that is blocked already keeps its date, and its reason unless one is given. */
    public Block block(Block wanted) {
        AccessState changed = update((tokens, blocks) -> {
            int index = blocks.stream().map(Block::author).toList().indexOf(wanted.author());
            if (index < 0) {
                blocks.add(wanted);
            } else if (wanted.reason().isPresent()) {
                blocks.set(
                        index,
                        new Block(
                                wanted.author(),
                                wanted.name(),
                                blocks.get(index).since(),
                                wanted.reason()));
            }
        });
        return changed.blocks().stream()
                .filter(block -> block.author().equals(wanted.author()))
                .findFirst()
                .orElseThrow();
    }

    /** Returns the block that was lifted. */
    public Block lift(String idOrName) {
        Block lifted = blocks().stream()
                .filter(block -> block.isOf(idOrName))
                .findFirst()
                .orElseThrow(() -> new LedgerException(
                        Code.NOT_FOUND,
                        "no author " + Text.quote(idOrName)
                                + " is blocked; `ledger-server block list` shows those that are"));
        update((tokens, blocks) -> blocks.removeIf(block -> block.author().equals(lifted.author())));
        return lifted;
    }

    public Optional<String> operatorSecret() {
        if (Files.notExists(operatorFile)) {
            return Optional.empty();
        }
        return Optional.of(InputFiles.parse(operatorFile, AccessState.MAX_BYTES, bytes -> {
            String secret = Text.trim(Text.decode(bytes));
            if (!SECRET.matcher(secret).matches()) {
                throw new FormatException("expected one token of 16 or more ASCII characters; delete the file and run"
                        + " `ledger-server token create operator`");
            }
            return secret;
        }));
    }

    /** Differs from an earlier value if either file has been written, replaced or removed since. */
    List<?> version() {
        return List.of(AccessFile.versionOf(operatorFile), storage.version());
    }

    static Hash digest(String secret) {
        return Hash.sha256(secret.getBytes(UTF_8));
    }

    private static String newSecret() {
        byte[] random = new byte[SECRET_BYTES];
        new SecureRandom().nextBytes(random);
        return "lw_" + Base64.getUrlEncoder().withoutPadding().encodeToString(random);
    }

    private static int indexOf(String name, List<Token> tokens) {
        return tokens.stream().map(Token::name).toList().indexOf(name);
    }

    private AccessState update(BiConsumer<List<Token>, List<Block>> change) {
        return storage.replace(before -> {
            if (!storage.exists() && !Files.exists(operatorFile)) {
                writeOperator(newSecret());
            }
            List<Token> tokens = new ArrayList<>(before.tokens());
            List<Block> blocks = new ArrayList<>(before.blocks());
            change.accept(tokens, blocks);
            return new AccessState(tokens, blocks);
        });
    }

    private void writeOperator(String secret) {
        DurableFiles.createSecret(operatorFile, (secret + "\n").getBytes(UTF_8));
    }

    private boolean deleteOperator() {
        try {
            return Files.deleteIfExists(operatorFile);
        } catch (IOException e) {
            throw InputFiles.failure("delete", operatorFile, e);
        }
    }

    private static Instant modified(Path file) {
        try {
            return Files.getLastModifiedTime(file).toInstant();
        } catch (IOException e) {
            throw InputFiles.failure("read", file, e);
        }
    }
}
