package dev.ledgerwitness.proofs.internal.registry;

import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.AuthorId;
import java.util.Optional;

/** Authors as of some place in the log. Each look-up touches one author. */
public interface Registry {
    /** A registry of one author, or of none. It knows of no withdrawal, so it is not one to judge packs by. */
    static Registry of(Optional<Author> only) {
        return new Registry() {
            @Override
            public Optional<Author> author(AuthorId id) {
                return only.filter(author -> author.id().equals(id));
            }

            @Override
            public Optional<Author> authorNamed(String name) {
                return only.filter(author -> author.name().equals(Optional.of(name)));
            }

            @Override
            public Optional<Author> ownerOf(Hash fingerprint) {
                return only.filter(author -> author.hasKey(fingerprint));
            }

            @Override
            public Optional<Withdrawn> withdrawal(AuthorId author, Hash manifest) {
                return Optional.empty();
            }
        };
    }

    Optional<Author> author(AuthorId id);

    Optional<Author> authorNamed(String name);

    /** The author that has, or ever had, this key. */
    Optional<Author> ownerOf(Hash fingerprint);

    /** The author's first withdrawal of a manifest. It is found by an index, however many there are. */
    Optional<Withdrawn> withdrawal(AuthorId author, Hash manifest);

    /** An author as people give one: by id if it is all digits, and else by name. */
    default Optional<Author> find(String idOrName) {
        boolean digits = !idOrName.isEmpty() && idOrName.chars().allMatch(c -> c >= '0' && c <= '9');
        return digits ? author(AuthorId.parse(idOrName)) : authorNamed(idOrName);
    }
}
