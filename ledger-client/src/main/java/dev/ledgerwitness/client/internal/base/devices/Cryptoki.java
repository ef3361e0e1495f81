package dev.ledgerwitness.client.internal.base.devices;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.jna.Function;
import com.sun.jna.Library;
import com.sun.jna.Memory;
import com.sun.jna.Native;
import com.sun.jna.NativeLibrary;
import com.sun.jna.NativeLong;
import com.sun.jna.Platform;
import com.sun.jna.Pointer;
import com.sun.jna.ptr.NativeLongByReference;
import com.sun.jna.ptr.PointerByReference;
import dev.ledgerwitness.client.internal.base.devices.CryptokiException.Result;
import dev.ledgerwitness.proofs.crypto.Signature;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * The functions of PKCS#11's C interface that it takes to find a key and sign. Each throws {@link CryptokiException}.
 * Structures are packed on Windows and aligned elsewhere, which matters only where bytes come before a wider field.
 */
final class Cryptoki {
    /** Each function's place in {@code CK_FUNCTION_LIST}. A module need export none of them by name. */
    private enum Call {
        C_Initialize(0),
        C_Finalize(1),
        C_GetInfo(2),
        C_GetSlotList(4),
        C_GetSlotInfo(5),
        C_GetTokenInfo(6),
        C_OpenSession(12),
        C_CloseSession(13),
        C_GetSessionInfo(15),
        C_Login(18),
        C_GetAttributeValue(24),
        C_FindObjectsInit(26),
        C_FindObjects(27),
        C_FindObjectsFinal(28),
        C_SignInit(42),
        C_Sign(43);

        private final int index;

        Call(int index) {
            this.index = index;
        }
    }

    private static final int ULONG = Native.LONG_SIZE;
    private static final int POINTER = Native.POINTER_SIZE;

    /** {@code CK_ATTRIBUTE} and {@code CK_MECHANISM} are both a type, a pointer and a length. */
    private static final int TRIPLE = ULONG + POINTER + ULONG;

    /** More than any of the {@code CK_..._INFO} structures takes. */
    private static final int INFO_BYTES = 512;

    private static final int MAX_VALUE_BYTES = 1 << 16;
    private static final int MAX_OBJECTS = 16;
    private static final int RTLD_LAZY = 1;
    private static final long CKF_OS_LOCKING_OK = 2;
    private static final long CKF_SERIAL_SESSION = 4;
    private static final long CKS_RO_USER_FUNCTIONS = 1;
    private static final long CKM_EDDSA = 0x1057;

    /** Held, because JNA unloads a library that nothing refers to. */
    private final NativeLibrary library;

    private final Map<Call, Function> functions = new EnumMap<>(Call.class);

    /** Throws {@link UnsatisfiedLinkError} if the file is not a PKCS#11 module for this machine. */
    Cryptoki(Path module) {
        // JNA's default would let the module's symbols, often a whole OpenSSL, stand in for those of other libraries.
        library = NativeLibrary.getInstance(
                module.toString(), Platform.isWindows() ? Map.of() : Map.of(Library.OPTION_OPEN_FLAGS, RTLD_LAZY));
        PointerByReference list = new PointerByReference();
        check("C_GetFunctionList", library.getFunction("C_GetFunctionList").invokeInt(new Object[] {list}));
        for (Call call : Call.values()) {
            functions.put(
                    call,
                    Function.getFunction(
                            list.getValue().getPointer(aligned(2, POINTER) + (long) call.index * POINTER)));
        }
    }

    /** Asks for a module that several threads may call. */
    void initialize() {
        try (Memory arguments = zeroed(5 * POINTER + ULONG)) {
            arguments.setNativeLong(4L * POINTER, ulong(CKF_OS_LOCKING_OK));
            call(Call.C_Initialize, arguments);
        } catch (CryptokiException e) {
            if (!e.is(Result.CRYPTOKI_ALREADY_INITIALIZED)) {
                throw e;
            }
        }
    }

    /** Ends every session. No other call may be running. A failure is ignored, as there is nothing more to try. */
    void finish() {
        invoke(Call.C_Finalize, Pointer.NULL);
    }

    /** The slots that hold a token. */
    List<Long> slots() {
        NativeLongByReference count = new NativeLongByReference();
        call(Call.C_GetSlotList, (byte) 1, Pointer.NULL, count);
        try (Memory slots = zeroed((count.getValue().intValue() + 1) * ULONG)) {
            call(Call.C_GetSlotList, (byte) 1, slots, count);
            return ulongs(slots, count);
        }
    }

    Token token(long slot) {
        try (Memory module = zeroed(INFO_BYTES);
                Memory reader = zeroed(INFO_BYTES);
                Memory token = zeroed(INFO_BYTES)) {
            call(Call.C_GetInfo, module);
            call(Call.C_GetSlotInfo, ulong(slot), reader);
            call(Call.C_GetTokenInfo, ulong(slot), token);
            int description = aligned(34, ULONG) + ULONG;
            return new Token(
                    slot,
                    Map.of(
                            "library-manufacturer", padded(module, 2, 32),
                            "library-description", padded(module, description, 32),
                            "library-version",
                                    Byte.toUnsignedInt(module.getByte(description + 32L)) + "."
                                            + Byte.toUnsignedInt(module.getByte(description + 33L)),
                            "slot-id",
                                    ULONG == Long.BYTES
                                            ? Long.toUnsignedString(slot)
                                            : Integer.toUnsignedString((int) slot),
                            "slot-description", padded(reader, 0, 64),
                            "slot-manufacturer", padded(reader, 64, 32),
                            "token", padded(token, 0, 32),
                            "manufacturer", padded(token, 32, 32),
                            "model", padded(token, 64, 16),
                            "serial", padded(token, 80, 16)),
                    token.getNativeLong(96).longValue());
        }
    }

    /** A read-only session. */
    long openSession(long slot) {
        NativeLongByReference session = new NativeLongByReference();
        call(Call.C_OpenSession, ulong(slot), ulong(CKF_SERIAL_SESSION), Pointer.NULL, Pointer.NULL, session);
        return session.getValue().longValue();
    }

    /** A failure is ignored: the session is usually gone already. */
    void closeSession(long session) {
        invoke(Call.C_CloseSession, ulong(session));
    }

    boolean isLoggedIn(long session) {
        try (Memory info = zeroed(INFO_BYTES)) {
            call(Call.C_GetSessionInfo, ulong(session), info);
            return info.getNativeLong(ULONG).longValue() == CKS_RO_USER_FUNCTIONS;
        }
    }

    /** With no PIN, the token takes it from a keypad of its own. */
    void login(long session, long userType, byte @Nullable [] pin) {
        call(Call.C_Login, ulong(session), ulong(userType), pin, ulong(pin == null ? 0 : pin.length));
    }

    /** The first few objects that have these attributes. */
    List<Long> find(long session, Map<Long, byte[]> attributes) {
        int valueBytes = attributes.values().stream()
                .mapToInt(value -> aligned(value.length, ULONG))
                .sum();
        try (Memory template = zeroed(attributes.size() * TRIPLE + valueBytes + 1);
                Memory objects = zeroed(MAX_OBJECTS * ULONG)) {
            long triple = 0;
            long value = (long) attributes.size() * TRIPLE;
            for (Map.Entry<Long, byte[]> attribute : attributes.entrySet()) {
                byte[] bytes = attribute.getValue();
                template.write(value, bytes, 0, bytes.length);
                setTriple(template.share(triple), attribute.getKey(), template.share(value), bytes.length);
                triple += TRIPLE;
                value += aligned(bytes.length, ULONG);
            }
            NativeLongByReference count = new NativeLongByReference();
            call(Call.C_FindObjectsInit, ulong(session), template, ulong(attributes.size()));
            call(Call.C_FindObjects, ulong(session), objects, ulong(MAX_OBJECTS), count);
            call(Call.C_FindObjectsFinal, ulong(session));
            return ulongs(objects, count);
        }
    }

    /** No bytes if the object has no such attribute. */
    byte[] attribute(long session, long object, long type) {
        try (Memory template = zeroed(TRIPLE);
                Memory value = zeroed(MAX_VALUE_BYTES)) {
            setTriple(template, type, value, MAX_VALUE_BYTES);
            call(Call.C_GetAttributeValue, ulong(session), ulong(object), template, ulong(1));
            int length = template.getNativeLong((long) ULONG + POINTER).intValue();
            return value.getByteArray(0, length < 0 || length > MAX_VALUE_BYTES ? 0 : length);
        } catch (CryptokiException e) {
            if (e.is(Result.ATTRIBUTE_TYPE_INVALID) || e.is(Result.ATTRIBUTE_SENSITIVE)) {
                return new byte[0];
            }
            throw e;
        }
    }

    /** {@code CKM_EDDSA} with no parameter is pure Ed25519. */
    void beginSigning(long session, long key) {
        try (Memory mechanism = zeroed(TRIPLE)) {
            mechanism.setNativeLong(0, ulong(CKM_EDDSA));
            call(Call.C_SignInit, ulong(session), mechanism, ulong(key));
        }
    }

    byte[] sign(long session, byte[] message) {
        byte[] signature = new byte[Signature.LENGTH];
        NativeLongByReference length = new NativeLongByReference(ulong(signature.length));
        call(Call.C_Sign, ulong(session), message, ulong(message.length), signature, length);
        return signature;
    }

    /** A {@code CK_ULONG} as the value of an attribute. */
    static byte[] bytesOf(long number) {
        ByteBuffer bytes = ByteBuffer.allocate(ULONG).order(ByteOrder.nativeOrder());
        return (ULONG == Long.BYTES ? bytes.putLong(number) : bytes.putInt((int) number)).array();
    }

    private void call(Call call, @Nullable Object... arguments) {
        check(call.name(), invoke(call, arguments));
    }

    private int invoke(Call call, @Nullable Object... arguments) {
        return Objects.requireNonNull(functions.get(call)).invokeInt(arguments);
    }

    private static void check(String function, int result) {
        if (result != 0) {
            throw new CryptokiException(function, result);
        }
    }

    private static NativeLong ulong(long number) {
        return new NativeLong(number);
    }

    private static List<Long> ulongs(Memory array, NativeLongByReference count) {
        return LongStream.range(0, count.getValue().longValue())
                .mapToObj(i -> array.getNativeLong(i * ULONG).longValue())
                .toList();
    }

    private static void setTriple(Pointer triple, long type, Pointer value, int length) {
        triple.setNativeLong(0, ulong(type));
        triple.setPointer(ULONG, value);
        triple.setNativeLong((long) ULONG + POINTER, ulong(length));
    }

    /** The standard pads text with blanks, and some modules pad it with zeros. */
    private static String padded(Memory structure, int offset, int length) {
        return new String(structure.getByteArray(offset, length), UTF_8).replaceFirst("[ \\x00]+$", "");
    }

    private static int aligned(int offset, int size) {
        return Platform.isWindows() ? offset : (offset + size - 1) / size * size;
    }

    private static Memory zeroed(int size) {
        Memory memory = new Memory(size);
        memory.clear();
        return memory;
    }

    @Override
    public String toString() {
        return library.getName();
    }
}
