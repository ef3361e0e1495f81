package dev.ledgerwitness.server.internal.access;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.ledgerwitness.client.internal.base.files.DurableFiles;
import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.Timestamps;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/**
 * The bearer tokens of a data directory. Named ones are kept only as digests, which is enough because each has 256
 * random bits. The operator's is whatever {@code operator.token} holds, since the operator must be able to read it.
 */
public final class TokenStore {
    public static final String OPERATOR = "operator";

    private static final int FORMAT = 1;
    private static final int MAX_BYTES = 4 << 20;
    private static final int SECRET_BYTES = 32;
    private static final Pattern NAME = Pattern.compile("[A-Za-z0-9][A-Za-z0-9._-]{0,63}");
    private static final Pattern SECRET = Pattern.compile("[!-~]{16,1024}");

    /** A token, without its secret. */
    public record Token(String name, Hash digest, Instant created) {}

    private final Path operatorFile;
    private final Path namedFile;
    private final Path lockFile;

    public TokenStore(Path data) {
        operatorFile = data.resolve("operator.token");
        namedFile = data.resolve("tokens.json");
        lockFile = data.resolve("tokens.lock");
    }

    public Path operatorFile() {
        return operatorFile;
    }

    /** Writes the operator's token on the first start only, so that a withdrawn one stays withdrawn. */
    public void initialize() {
        if (!Files.exists(namedFile)) {
            update(tokens -> {});
        }
    }

    /** Makes a token and returns its secret, which cannot be had again. */
    public String create(String name, Instant now) {
        if (!NAME.matcher(name).matches()) {
            throw new LedgerException(
                    Code.BAD_USAGE,
                    Text.quote(name) + " cannot name a token: use up to 64 letters, digits, '.', '_' or '-', and start"
                            + " with a letter or digit");
        }
        String secret = newSecret();
        update(tokens -> {
            if (name.equals(OPERATOR) ? Files.exists(operatorFile) : indexOf(name, tokens) >= 0) {
                throw new LedgerException(
                        Code.NAME_TAKEN,
                        "there is already a token named " + Text.quote(name)
                                + "; revoke it first, or choose another name");
            }
            if (name.equals(OPERATOR)) {
                writeOperator(secret);
            } else {
                tokens.add(new Token(name, digest(secret), now));
            }
        });
        return secret;
    }

    public void revoke(String name) {
        update(tokens -> {
            int index = indexOf(name, tokens);
            if (index >= 0) {
                tokens.remove(index);
            } else if (!name.equals(OPERATOR) || !deleteOperator()) {
                throw new LedgerException(
                        Code.NOT_FOUND,
                        "there is no token named " + Text.quote(name) + "; `ledger-server token list` shows them all");
            }
        });
    }

    /** The operator's token first, then the others from the oldest. */
    public List<Token> list() {
        List<Token> tokens = named();
        operatorSecret()
                .ifPresent(secret -> tokens.add(0, new Token(OPERATOR, digest(secret), modified(operatorFile))));
        return tokens;
    }

    public Optional<String> operatorSecret() {
        if (Files.notExists(operatorFile)) {
            return Optional.empty();
        }
        return Optional.of(InputFiles.parse(operatorFile, MAX_BYTES, bytes -> {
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
        return List.of(version(operatorFile), version(namedFile));
    }

    private static List<?> version(Path file) {
        try {
            BasicFileAttributes now = Files.readAttributes(file, BasicFileAttributes.class);
            return List.of(now.lastModifiedTime(), now.size(), String.valueOf(now.fileKey()));
        } catch (IOException absent) {
            return List.of();
        }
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

    private List<Token> named() {
        if (Files.notExists(namedFile)) {
            return new ArrayList<>();
        }
        return new ArrayList<>(InputFiles.parse(namedFile, MAX_BYTES, bytes -> {
            JsonObject json = Json.parse(bytes).asObject();
            if (json.natural("format") != FORMAT) {
                throw new FormatException("a later release wrote this file; upgrade Ledger Witness");
            }
            return json.list("tokens", item -> read(item.asObject()));
        }));
    }

    private static Token read(JsonObject json) {
        return new Token(
                json.string("name", TokenStore::storedName),
                json.string("sha256", Hash::fromHex),
                json.string("created", Timestamps::parse));
    }

    private static String storedName(String name) {
        if (!NAME.matcher(name).matches()) {
            throw new FormatException(Text.quote(name) + " cannot name a token");
        }
        return name;
    }

    private static Json write(Token token) {
        return new JsonObject()
                .put("name", token.name())
                .put("sha256", token.digest().hex())
                .put("created", Timestamps.format(token.created()));
    }

    /** Holds a file lock, so that a command cannot bring back a token that another has just withdrawn. */
    private void update(Consumer<List<Token>> change) {
        synchronized (TokenStore.class) {
            try (FileChannel lock = FileChannel.open(lockFile, CREATE, WRITE)) {
                lock.lock();
                if (!Files.exists(namedFile) && !Files.exists(operatorFile)) {
                    writeOperator(newSecret());
                }
                List<Token> tokens = named();
                change.accept(tokens);
                Json json = new JsonObject().put("format", FORMAT).put("tokens", Json.array(tokens, TokenStore::write));
                DurableFiles.replace(namedFile, json.pretty().getBytes(UTF_8));
            } catch (IOException e) {
                throw InputFiles.failure("lock", lockFile, e);
            }
        }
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
