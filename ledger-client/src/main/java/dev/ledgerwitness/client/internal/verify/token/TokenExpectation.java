package dev.ledgerwitness.client.internal.verify.token;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.crypto.Hash;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * What a service expects of a token. Everything that it names must hold.
 *
 * @param author a name, or an id in the log
 * @param keyLists the signing key must be in each
 */
public record TokenExpectation(
        String audience,
        Optional<String> nonce,
        Optional<String> author,
        Optional<Hash> master,
        List<Set<Hash>> keyLists,
        boolean anySigner) {
    /** An empty value is usually a variable that was never set, so it is refused rather than compared. */
    public TokenExpectation {
        if (audience.isBlank()
                || nonce.filter(String::isBlank).isPresent()
                || author.filter(String::isBlank).isPresent()) {
            throw new LedgerException(Code.BAD_USAGE, "the audience, nonce or author to expect is empty");
        }
        keyLists = keyLists.stream().<Set<Hash>>map(Set::copyOf).toList();
    }

    public static TokenExpectation audience(String audience) {
        return new TokenExpectation(audience, Optional.empty(), Optional.empty(), Optional.empty(), List.of(), false);
    }

    public TokenExpectation withNonce(String value) {
        return new TokenExpectation(audience, Optional.of(value), author, master, keyLists, anySigner);
    }

    public TokenExpectation withAuthor(String idOrName) {
        return new TokenExpectation(audience, nonce, Optional.of(idOrName), master, keyLists, anySigner);
    }

    public TokenExpectation withMaster(Hash fingerprint) {
        return new TokenExpectation(audience, nonce, author, Optional.of(fingerprint), keyLists, anySigner);
    }

    public TokenExpectation withKeyIn(Set<Hash> fingerprints) {
        List<Set<Hash>> lists = new ArrayList<>(keyLists);
        lists.add(fingerprints);
        return new TokenExpectation(audience, nonce, author, master, lists, anySigner);
    }

    /** Waives the need to name a signer, but no name that is given. */
    public TokenExpectation withAnySigner() {
        return new TokenExpectation(audience, nonce, author, master, keyLists, true);
    }

    boolean namesSigner() {
        return author.isPresent() || master.isPresent() || !keyLists.isEmpty();
    }
}
