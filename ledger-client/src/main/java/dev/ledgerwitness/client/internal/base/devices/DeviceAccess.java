package dev.ledgerwitness.client.internal.base.devices;

import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Function;

/**
 * What it takes to reach a device from this process.
 *
 * @param variables the environment, in which an empty value counts as unset
 * @param prompt asks without echo, and gives nothing if there is no terminal
 * @param timeout how long the device may take over one request
 * @param folder where a native library may be unpacked, should the temporary folder not do
 */
public record DeviceAccess(
        Function<String, Optional<String>> variables,
        Function<String, Optional<String>> prompt,
        Duration timeout,
        Path folder) {
    DeviceAccess withPrompt(Function<String, Optional<String>> other) {
        return new DeviceAccess(variables, other, timeout, folder);
    }
}
