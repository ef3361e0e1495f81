package dev.ledgerwitness.client.internal.base.sigstore;

import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.util.JsonFormat;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.sigstore.KeylessVerificationException;
import dev.sigstore.KeylessVerifier;
import dev.sigstore.json.JsonParseException;
import dev.sigstore.proto.common.v1.TimeRange;
import dev.sigstore.proto.trustroot.v1.CertificateAuthority;
import dev.sigstore.rekor.client.RekorEntry;
import dev.sigstore.trustroot.SigstoreConfigurationException;
import dev.sigstore.trustroot.SigstoreTrustedRoot;
import dev.sigstore.trustroot.TransparencyLog;
import java.security.GeneralSecurityException;
import java.time.Instant;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;

/** A {@code trusted_root.json}: sigstore-java's verifier for it, and the checks that version 2.0.0 leaves out. */
final class TrustedRoot {
    static final int MAX_BYTES = 1 << 20;

    private static final String MAY_BE_OUT_OF_DATE =
            "; it is from another Sigstore, or is forged, or the trusted root is out of date";

    private final SigstoreTrustedRoot root;
    private final KeylessVerifier verifier;

    private TrustedRoot(SigstoreTrustedRoot root) throws GeneralSecurityException, SigstoreConfigurationException {
        this.root = root;
        this.verifier =
                KeylessVerifier.builder().trustedRootProvider(() -> root).build();
    }

    static TrustedRoot parse(byte[] bytes) {
        String json = Json.parse(bytes).asObject().compact();
        var file = dev.sigstore.proto.trustroot.v1.TrustedRoot.newBuilder();
        try {
            JsonFormat.parser().ignoringUnknownFields().merge(json, file);
            if (file.getCertificateAuthoritiesCount() == 0 || file.getTlogsCount() == 0 || file.getCtlogsCount() == 0) {
                throw new FormatException(
                        "a Sigstore trusted root lists certificateAuthorities, tlogs and ctlogs, and this"
                                + " lacks some; " + SigstoreTrust.HOW_TO_GET_A_ROOT);
            }
            requireStarts(Stream.concat(
                    Stream.concat(file.getTlogsList().stream(), file.getCtlogsList().stream())
                            .map(log -> log.getPublicKey().getValidFor()),
                    Stream.concat(
                                    file.getCertificateAuthoritiesList().stream(),
                                    file.getTimestampAuthoritiesList().stream())
                            .map(CertificateAuthority::getValidFor)));
            return new TrustedRoot(SigstoreTrustedRoot.from(file));
        } catch (FormatException e) {
            throw e;
        } catch (InvalidProtocolBufferException
                | GeneralSecurityException
                | SigstoreConfigurationException
                | RuntimeException e) {
            throw new FormatException(
                    "this is not a Sigstore trusted root that can be used: " + LibraryFailures.reason(e));
        }
    }

    /** The library reads a missing start as 1970. */
    private static void requireStarts(Stream<TimeRange> validities) {
        if (!validities.allMatch(TimeRange::hasStart)) {
            throw new FormatException("a key or an authority in the trusted root has no start of validity");
        }
    }

    /** It holds for any signer. Whoever gets the certificate compares it. */
    VerifiedBundle verify(SigstoreBundle bundle, Hash artifact) {
        RekorEntry entry = bundle.entry();
        List<TransparencyLog> keys = root.getTLogs().stream()
                .filter(log ->
                        HexFormat.of().formatHex(log.getLogId().getKeyId()).equals(entry.getLogID()))
                .toList();
        if (keys.isEmpty()) {
            throw refusal("its Rekor log is not in the trusted root" + MAY_BE_OUT_OF_DATE);
        }
        try {
            bundle.verifyWith(verifier, artifact);
        } catch (KeylessVerificationException | JsonParseException | RuntimeException e) {
            String reason = LibraryFailures.reason(e);
            throw refusal(reason.startsWith("Fulcio") ? reason + MAY_BE_OUT_OF_DATE : reason);
        }
        List<Instant> times = bundle.signedTimes();
        if (times.isEmpty()) {
            throw refusal("neither its log nor a timestamp authority says when it was signed");
        }
        for (Instant time : times) {
            if (!bundle.isCertifiedAt(time)) {
                throw refusal("it was logged at " + time + ", when its certificate was not valid");
            } else if (keys.stream()
                    .noneMatch(log -> log.getPublicKey().getValidFor().contains(time))) {
                throw refusal("it was logged at " + time + ", when its log's key was not valid");
            }
        }
        return new VerifiedBundle(
                bundle.certificate(),
                keys.get(0).getBaseUrl().toString(),
                RekorEntries.index(entry),
                Collections.min(times),
                bundle.predicateType());
    }

    private static VerificationException refusal(String cause) {
        return new VerificationException(Code.BAD_SIGNATURE, "the Sigstore bundle does not verify: " + cause);
    }
}
