package dev.ledgerwitness.client.internal.pack;

import dev.ledgerwitness.client.internal.pack.digest.HashProgress;
import java.nio.file.Path;
import java.util.Optional;

/**
 * What a verifier was given.
 *
 * @param manifest a manifest that lists the file at {@code path}, perhaps among others
 * @param bundle a Sigstore bundle that signs the file at {@code path}
 * @param followLinks whether links may lead out of a folder
 */
public record PackInput(
        Path path, Optional<Path> manifest, Optional<Path> bundle, boolean followLinks, HashProgress progress) {}
