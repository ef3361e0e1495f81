package dev.ledgerwitness.client.internal.pack;

import java.util.List;
import java.util.Optional;

/**
 * What a check that passed has covered.
 *
 * @param signedName the name under which the file was signed, if one file was checked and not a folder
 * @param unchecked what is present and was not checked; a folder has a final slash
 */
public record Coverage(Optional<String> signedName, List<String> unchecked, List<String> warnings) {}
