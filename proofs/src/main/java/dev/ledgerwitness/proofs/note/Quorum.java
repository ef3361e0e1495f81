package dev.ledgerwitness.proofs.note;

import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** A witness or a group of a policy. */
sealed interface Quorum {
    /** The greatest T such that the cosignatures dated T or later satisfy this, if all of them together do. */
    Optional<Instant> time(Map<Policy.Witness, Instant> cosignatures);

    record One(Policy.Witness witness) implements Quorum {
        @Override
        public Optional<Instant> time(Map<Policy.Witness, Instant> cosignatures) {
            return Optional.ofNullable(cosignatures.get(witness));
        }
    }

    record Group(int threshold, List<Quorum> members) implements Quorum {
        @Override
        public Optional<Instant> time(Map<Policy.Witness, Instant> cosignatures) {
            return members.stream()
                    .flatMap(member -> member.time(cosignatures).stream())
                    .sorted(Comparator.reverseOrder())
                    .skip(threshold - 1L)
                    .findFirst();
        }
    }
}
