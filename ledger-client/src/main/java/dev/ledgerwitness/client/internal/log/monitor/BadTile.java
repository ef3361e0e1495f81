package dev.ledgerwitness.client.internal.log.monitor;

import dev.ledgerwitness.client.internal.log.tiles.TileReader;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.LedgerException;
import java.util.function.Supplier;

/** The source answers, and a tile is missing or is not what the log signed. That is seen, and proves nothing. */
final class BadTile extends LedgerException {
    static final String MISSING = "missing_tile";
    static final String DAMAGED = "damaged_tile";

    private static final long serialVersionUID = 1;

    private final String type;

    private BadTile(String type, String message) {
        super(Code.LOG_UNREACHABLE, message);
        this.type = type;
    }

    static BadTile damaged(String message) {
        return new BadTile(DAMAGED, message);
    }

    /** Runs a read, and tells a bad tile from an outage. */
    static <T> T sortingFailures(Supplier<T> read) {
        try {
            return read.get();
        } catch (TileReader.Missing e) {
            throw new BadTile(MISSING, e.getMessage());
        } catch (LedgerException e) {
            throw e.getCause() instanceof FormatException ? damaged(e.getMessage()) : e;
        }
    }

    Condition condition() {
        return Condition.of(type, Condition.Weight.ALARM, getMessage());
    }
}
