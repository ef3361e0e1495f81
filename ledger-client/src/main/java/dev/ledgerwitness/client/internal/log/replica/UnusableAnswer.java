package dev.ledgerwitness.client.internal.log.replica;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;

/**
 * The log answered, and the answer can be neither used nor held against it. The verdict is undecided. Unlike in an
 * outage, a fresh replica does not stand in for the log, since there is reason to think that it has missed something.
 */
public final class UnusableAnswer extends LedgerException {
    private static final long serialVersionUID = 1;

    UnusableAnswer(Code code, String message) {
        super(code, message);
    }
}
