package dev.ledgerwitness.server.internal.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.Timestamps;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.internal.units.ByteSizes;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * The named tokens and the blocks, oldest first. Format 1 has no scopes, expiry or blocks, and is written for as long as
 * it can say everything. Release 1.0 would ignore those members, so it must meet them only in format 2, which it refuses.
 */
record AccessState(List<TokenStore.Token> tokens, List<Block> blocks) {
    static final int MAX_BYTES = 4 << 20;
    static final Pattern NAME = Pattern.compile("[A-Za-z0-9][A-Za-z0-9._-]{0,63}");
    static final AccessState EMPTY = new AccessState(List.of(), List.of());

    private static final int FORMAT = 2;

    AccessState {
        tokens = List.copyOf(tokens);
        blocks = List.copyOf(blocks);
    }

    static AccessState parse(byte[] bytes) {
        JsonObject json = Json.parse(bytes).asObject();
        long format = json.natural("format");
        if (format == 1) {
            return new AccessState(json.list("tokens", item -> token(item.asObject(), Scope.DEFAULT)), List.of());
        }
        if (format != FORMAT) {
            throw new FormatException("a later release wrote this file; upgrade Ledger Witness");
        }
        json.only("format", "tokens", "blocks");
        return new AccessState(
                json.list("tokens", item -> scopedToken(item.asObject())),
                json.list("blocks", item -> Block.read(item.asObject())));
    }

    /** A member that is not known is refused, since a misspelt expiry would otherwise be none. */
    private static TokenStore.Token scopedToken(JsonObject json) {
        json.only("name", "sha256", "created", "scopes", "expires");
        return token(json, Set.copyOf(json.list("scopes", scope -> Scope.parse(scope.asString()))));
    }

    private static TokenStore.Token token(JsonObject json, Set<Scope> scopes) {
        return new TokenStore.Token(
                json.string("name", AccessState::name),
                json.string("sha256", Hash::fromHex),
                json.string("created", Timestamps::parse),
                scopes,
                json.findString("expires", Timestamps::parse));
    }

    private static String name(String name) {
        if (!NAME.matcher(name).matches()) {
            throw new FormatException(Text.quote(name) + " cannot name a token");
        }
        return name;
    }

    /** Fails if the result would be too large to read back. */
    byte[] bytes() {
        byte[] bytes = json().pretty().getBytes(UTF_8);
        if (bytes.length > MAX_BYTES) {
            throw new LedgerException(
                    Code.TOO_LARGE,
                    "the tokens and blocks would take over " + ByteSizes.format(MAX_BYTES)
                            + "; revoke tokens or lift blocks that are no longer needed");
        }
        return bytes;
    }

    private JsonObject json() {
        boolean fitsFormat1 = blocks.isEmpty()
                && tokens.stream()
                        .allMatch(token -> token.scopes().equals(Scope.DEFAULT)
                                && token.expires().isEmpty());
        if (fitsFormat1) {
            return new JsonObject()
                    .put("format", 1)
                    .put("tokens", Json.array(tokens, token -> stored(token).without("scopes")));
        }
        return new JsonObject()
                .put("format", FORMAT)
                .put("tokens", Json.array(tokens, AccessState::stored))
                .put("blocks", Json.array(blocks, Block::json));
    }

    private static JsonObject stored(TokenStore.Token token) {
        return token.json().put("sha256", token.digest().hex());
    }
}
