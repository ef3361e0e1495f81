package dev.ledgerwitness.fuzz;

import java.util.List;

/** A family of parsers, and what must hold for whatever they accept. */
public interface Target {
    /** Inputs to start from, most of them valid. */
    List<byte[]> seeds(Fixtures fixtures);

    /** Whatever this throws is a finding. Parse inside {@link Checks#accepted}, which allows a clean refusal. */
    void run(byte[] input);
}
