package dev.ledgerwitness.client.internal.base.devices;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;

/** A login that failed for its PIN, and that an operator can mend while this process waits. Asking again costs no try. */
final class PinRefusal extends LedgerException {
    private static final long serialVersionUID = 1;

    PinRefusal(String message) {
        super(Code.UNREADABLE, message);
    }
}
