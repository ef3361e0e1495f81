package dev.ledgerwitness.server.internal.cli;

import dev.ledgerwitness.client.internal.base.command.CommandGroup;
import dev.ledgerwitness.client.internal.base.command.ExitCode;
import dev.ledgerwitness.client.internal.base.command.JsonCommand;
import dev.ledgerwitness.client.internal.base.devices.DeviceKey;
import dev.ledgerwitness.server.internal.config.Settings;
import dev.ledgerwitness.server.internal.data.DataDirectory;
import dev.ledgerwitness.server.internal.data.LogKeys;
import dev.ledgerwitness.server.internal.data.Membership;
import dev.ledgerwitness.server.internal.data.Signers;
import dev.ledgerwitness.server.internal.log.LogIdentity;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code ledger-server keys}. */
@Command(
        name = "keys",
        description = "Show the log's public keys, or replace them with an overlap in which old and new both sign.",
        subcommands = {KeysCommand.Show.class, KeysCommand.Replace.class, KeysCommand.Finish.class},
        footer = "  ledger-server keys show")
public final class KeysCommand extends CommandGroup {
    /** A command on the keys of a log that exists. */
    abstract static class OnKeys extends JsonCommand {
        @Mixin
        SettingsOptions options;

        /** Returns what to do next, if anything. */
        abstract List<String> change(LogKeys keys, String origin);

        @Override
        protected final int run() {
            Settings settings = options.load(context());
            DataDirectory data = new DataDirectory(settings.data());
            LogKeys keys = LogIdentity.keysOf(data, settings.log());
            String origin = keys.history()
                    .recordedOrigin()
                    .orElseThrow(() -> usage("there is no log in " + data
                            + "; name its directory with --data, or make one with `ledger-server init`"));
            List<String> advice = change(keys, origin);
            Signers signers = LogIdentity.of(data, settings.log(), origin).signers();
            if (json) {
                console().json(CommandOutput.json(signers));
            } else {
                CommandOutput.keys(console(), signers);
                advice.forEach(console()::line);
            }
            return ExitCode.OK;
        }

        static void requireOwnFiles(LogKeys keys) {
            Membership.requireNone(
                    keys.data(),
                    "all its nodes need the same keys. List the new key after the old in keys.log or keys.witness, and restart each node; to finish, remove the old");
            if (keys.areFromOutside()) {
                throw usage(
                        "this log's keys come from the keys.log and keys.witness settings. To replace one, list the new key"
                                + " after the old and restart; to finish, remove the old and restart");
            }
        }
    }

    @Command(
            name = "show",
            description = "Show the public keys that sign from the next start on.",
            footer = "  ledger-server keys show")
    static final class Show extends OnKeys {
        @Override
        List<String> change(LogKeys keys, String origin) {
            return List.of();
        }
    }

    @Command(
            name = "replace",
            description = "Make new keys, which sign beside the old ones from the next start.",
            footer = "  ledger-server keys replace --only witness")
    static final class Replace extends OnKeys {
        enum Only {
            LOG,
            WITNESS
        }

        @Option(names = "--only", paramLabel = "log|witness", description = "Replace one kind of key. Default: both")
        @Nullable
        Only only;

        @Option(
                names = "--log-key",
                paramLabel = "DEVICE_KEY",
                description = "Replace the log key with this one: pkcs11:URI or ssh-agent:FINGERPRINT.")
        @Nullable
        String logKey;

        @Option(names = "--witness-key", paramLabel = "DEVICE_KEY", description = "The same for the witness key.")
        @Nullable
        String witnessKey;

        @Override
        List<String> change(LogKeys keys, String origin) {
            requireOwnFiles(keys);
            if (logKey == null && witnessKey == null) {
                keys.beginReplacing(roles(keys));
            } else if (only == null) {
                keys.beginReplacing(successors(), origin);
            } else {
                throw usage("--log-key and --witness-key each replace one key, so leave out --only");
            }
            return List.of(
                    "The second of each pair is new. Next:",
                    (logKey == null && witnessKey == null
                                    ? "  1. Copy the new keys/*.next.key files to a safe place"
                                    : "  1. Back up the new keys by their device's own means")
                            + ", and restart the log. Old and new both sign.",
                    "  2. Give clients the new /v1/policy, and give witnesses and witnessed logs the new keys.",
                    "  3. When they have all moved, run `ledger-server keys finish`.");
        }

        private List<LogKeys.Role> roles(LogKeys keys) {
            return Stream.of(LogKeys.Role.values())
                    .filter(role -> only != (role == LogKeys.Role.LOG ? Only.WITNESS : Only.LOG))
                    .filter(role -> role != LogKeys.Role.ML_DSA || keys.mlDsa())
                    .toList();
        }

        private Map<LogKeys.Role, DeviceKey> successors() {
            Map<LogKeys.Role, DeviceKey> named = new EnumMap<>(LogKeys.Role.class);
            Optional.ofNullable(logKey).ifPresent(key -> named.put(LogKeys.Role.LOG, new DeviceKey(key)));
            Optional.ofNullable(witnessKey).ifPresent(key -> named.put(LogKeys.Role.WITNESS, new DeviceKey(key)));
            return named;
        }
    }

    @Command(
            name = "finish",
            description = "End the overlap, and delete the old private keys.",
            footer = "  ledger-server keys finish")
    static final class Finish extends OnKeys {
        @Override
        List<String> change(LogKeys keys, String origin) {
            requireOwnFiles(keys);
            keys.finishReplacing(origin);
            return List.of(
                    "Restart the log, and only these keys sign. The old log key stays in the policy, so that old receipts verify.");
        }
    }
}
