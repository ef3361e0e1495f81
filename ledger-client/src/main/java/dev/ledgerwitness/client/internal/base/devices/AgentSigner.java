package dev.ledgerwitness.client.internal.base.devices;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.bouncycastle.util.Arrays.concatenate;

import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.crypto.ExternalSigner;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.crypto.Signature;
import dev.ledgerwitness.proofs.internal.Text;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.net.UnixDomainSocketAddress;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * An Ed25519 key in an SSH agent. For such a key the agent signs the bytes that it is given, with nothing added. Each
 * request has a connection of its own, so an agent that was restarted needs no special care.
 */
final class AgentSigner implements ExternalSigner {
    private static final String SOCKET_VARIABLE = "SSH_AUTH_SOCK";
    private static final byte[] ED25519 = "ssh-ed25519".getBytes(US_ASCII);

    private static final byte FAILURE = 5;
    private static final byte REQUEST_IDENTITIES = 11;
    private static final byte IDENTITIES_ANSWER = 12;
    private static final byte SIGN_REQUEST = 13;
    private static final byte SIGN_RESPONSE = 14;

    /** OpenSSH's agent hangs up on a longer message, without saying why. */
    private static final int MAX_MESSAGE = 256 << 10;

    private final Path socket;
    private final PublicKey publicKey;

    private AgentSigner(Path socket, PublicKey publicKey) {
        this.socket = socket;
        this.publicKey = publicKey;
    }

    static AgentSigner open(AgentReference reference, DeviceAccess access) {
        Path socket = reference
                .socket()
                .or(() -> access.variables().apply(SOCKET_VARIABLE).map(Path::of))
                .orElseThrow(() -> new LedgerException(
                        Code.BAD_USAGE,
                        "no SSH agent is known; set " + SOCKET_VARIABLE + ", or end the key's name in ?socket=PATH"));
        List<PublicKey> held = exchange(socket, new byte[] {REQUEST_IDENTITIES}, AgentSigner::identities);
        return held.stream()
                .filter(key ->
                        List.of(sshFingerprint(key), key.fingerprint().hex()).contains(reference.fingerprint()))
                .findFirst()
                .map(key -> new AgentSigner(socket, key))
                .orElseThrow(() -> unavailable(
                        socket,
                        "holds no Ed25519 key " + reference.fingerprint()
                                + "; add the key with ssh-add, or unlock the agent"
                                + (held.isEmpty()
                                        ? ""
                                        : ". It holds "
                                                + held.stream()
                                                        .limit(8)
                                                        .map(AgentSigner::sshFingerprint)
                                                        .collect(Collectors.joining(", ")))));
    }

    /** Passes over keys of other types, certificates and FIDO keys among them, which sign other bytes. */
    private static List<PublicKey> identities(ByteBuffer reply) {
        List<PublicKey> keys = new ArrayList<>();
        if (isOfType(reply, IDENTITIES_ANSWER)) {
            for (int left = reply.getInt(); left != 0; left--) {
                ByteBuffer blob = ByteBuffer.wrap(string(reply));
                string(reply); // The comment.
                if (Arrays.equals(string(blob), ED25519)) {
                    keys.add(PublicKey.fromStoredBytes(string(blob)));
                }
            }
        }
        return keys;
    }

    private static String sshFingerprint(PublicKey key) {
        return "SHA256:"
                + Base64.getEncoder()
                        .withoutPadding()
                        .encodeToString(Hash.sha256(blob(key)).bytes());
    }

    private static byte[] blob(PublicKey key) {
        return concatenate(framed(ED25519), framed(key.bytes()));
    }

    @Override
    public PublicKey publicKey() {
        return publicKey;
    }

    @Override
    public Signature sign(byte[] message) {
        byte[] noFlags = new byte[Integer.BYTES];
        byte[] request = concatenate(new byte[] {SIGN_REQUEST}, framed(blob(publicKey)), framed(message), noFlags);
        if (request.length > MAX_MESSAGE) {
            throw new LedgerException(
                    Code.TOO_LARGE,
                    "an SSH agent signs at most " + (MAX_MESSAGE - (request.length - message.length))
                            + " bytes, and this has " + message.length + "; " + Pkcs11Signer.SHORTER);
        }
        return exchange(socket, request, AgentSigner::signature)
                .orElseThrow(
                        () -> unavailable(
                                socket,
                                "refused to sign with " + sshFingerprint(publicKey)
                                        + "; check that it still holds the key, is unlocked, and that the request was approved"));
    }

    private static Optional<Signature> signature(ByteBuffer reply) {
        if (!isOfType(reply, SIGN_RESPONSE)) {
            return Optional.empty();
        }
        ByteBuffer blob = ByteBuffer.wrap(string(reply));
        if (!Arrays.equals(string(blob), ED25519)) {
            throw new FormatException("the signature is not ssh-ed25519");
        }
        return Optional.of(Signature.fromBytes(string(blob)));
    }

    /** False for a refusal. */
    private static boolean isOfType(ByteBuffer reply, byte expected) {
        byte type = reply.get();
        if (type != expected && type != FAILURE) {
            throw new FormatException("its type is " + Byte.toUnsignedInt(type));
        }
        return type == expected;
    }

    private static <T> T exchange(Path socket, byte[] request, Function<ByteBuffer, T> parser) {
        try (SocketChannel agent = SocketChannel.open(UnixDomainSocketAddress.of(socket))) {
            Channels.newOutputStream(agent).write(framed(request));
            DataInputStream in = new DataInputStream(Channels.newInputStream(agent));
            byte[] reply = new byte[length(in.readInt(), MAX_MESSAGE)];
            in.readFully(reply);
            return parser.apply(ByteBuffer.wrap(reply));
        } catch (EOFException e) {
            throw unavailable(
                    socket,
                    "hung up without an answer; check that it is running, and takes a request of " + request.length
                            + " bytes");
        } catch (IOException e) {
            throw unavailable(
                    socket,
                    "cannot be reached (" + Text.printable(String.valueOf(e.getMessage()))
                            + "); check that it is running");
        } catch (FormatException | BufferUnderflowException e) {
            throw unavailable(
                    socket, "gave an answer that is not in the agent protocol; check that this is an agent's socket");
        }
    }

    private static byte[] framed(byte[] content) {
        return ByteBuffer.allocate(Integer.BYTES + content.length)
                .putInt(content.length)
                .put(content)
                .array();
    }

    private static byte[] string(ByteBuffer in) {
        byte[] content = new byte[length(in.getInt(), in.remaining())];
        in.get(content);
        return content;
    }

    private static int length(int stated, int most) {
        if (stated < 0 || stated > most) {
            throw new FormatException("a length is out of range");
        }
        return stated;
    }

    private static LedgerException unavailable(Path socket, String what) {
        return new LedgerException(Code.KEY_UNAVAILABLE, "the SSH agent at " + InputFiles.show(socket) + " " + what);
    }
}
