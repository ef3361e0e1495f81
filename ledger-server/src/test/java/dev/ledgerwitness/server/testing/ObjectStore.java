package dev.ledgerwitness.server.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.ledgerwitness.server.internal.bucket.Bucket;
import dev.ledgerwitness.server.internal.bucket.BucketAddress;
import dev.ledgerwitness.server.internal.bucket.S3Bucket;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.auth.credentials.StaticCredentialsProvider;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.s3.S3Client;

/**
 * A real object store on loopback, with the bucket {@code logs}. While it runs, the SDK in this process has static
 * credentials for it, and neither a profile nor a metadata service to ask.
 */
public final class ObjectStore implements AutoCloseable {
    private static final String BUCKET = "logs";
    private static final String REGION = "us-east-1";
    private static final String KEY_ID = "GK" + "0123456789abcdef01234567";
    private static final String SECRET = "0123456789abcdef".repeat(4);
    private static final String GARAGE_CONFIG = """
            metadata_dir = "meta"
            data_dir = "data"
            db_engine = "sqlite"
            replication_factor = 1
            rpc_bind_addr = "127.0.0.1:%1$d"
            rpc_public_addr = "127.0.0.1:%1$d"
            rpc_secret = "%3$s"
            [s3_api]
            s3_region = "us-east-1"
            api_bind_addr = "127.0.0.1:%2$d"
            """;

    private final Path folder;
    private final URI endpoint;
    private final Process process;
    private final Thread reaper;
    private final Runnable restoreSdk;

    private ObjectStore(Path folder, int port, Map<String, String> environment, String... command) throws IOException {
        this.folder = folder;
        this.endpoint = URI.create("http://127.0.0.1:" + port);
        this.restoreSdk = isolateSdk(folder);
        ProcessBuilder builder =
                program(command).redirectOutput(folder.resolve("store.log").toFile());
        builder.environment().putAll(environment);
        this.process = builder.start();
        this.reaper = new Thread(process::destroyForcibly);
        Runtime.getRuntime().addShutdownHook(reaper);
    }

    /** Gives the SDK in this process static credentials and nowhere else to look. The result undoes that. */
    static Runnable isolateSdk(Path folder) {
        Map<String, String> propertiesBefore = new HashMap<>();
        Map.of(
                        "aws.accessKeyId",
                        KEY_ID,
                        "aws.secretAccessKey",
                        SECRET,
                        "aws.region",
                        REGION,
                        "aws.disableEc2Metadata",
                        "true",
                        "aws.configFile",
                        folder.resolve("no-profile").toString(),
                        "aws.sharedCredentialsFile",
                        folder.resolve("no-profile").toString())
                .forEach((name, value) -> propertiesBefore.put(name, System.setProperty(name, value)));
        return () -> propertiesBefore.forEach((name, value) -> {
            if (value == null) {
                System.clearProperty(name);
            } else {
                System.setProperty(name, value);
            }
        });
    }

    private ProcessBuilder program(String... command) {
        ProcessBuilder builder =
                new ProcessBuilder(command).directory(folder.toFile()).redirectErrorStream(true);
        builder.environment().clear();
        builder.environment().put("HOME", folder.toString());
        return builder;
    }

    private static String installed(String program) {
        Optional<Path> found = Nginx.find(program);
        assumeTrue(found.isPresent(), program + " is not installed");
        return found.orElseThrow().toString();
    }

    /** Skips the test unless MinIO is on the PATH. */
    public static ObjectStore minio(Path folder) throws IOException {
        String minio = installed("minio");
        int port = Nginx.freePort();
        ObjectStore store = new ObjectStore(
                Files.createDirectories(folder),
                port,
                Map.of(
                        "MINIO_UPDATE", "off",
                        "MINIO_BROWSER", "off",
                        "MINIO_CALLHOME_ENABLE", "off",
                        "MINIO_ROOT_USER", KEY_ID,
                        "MINIO_ROOT_PASSWORD", SECRET),
                minio,
                "server",
                "--address",
                "127.0.0.1:" + port,
                "objects");
        try (S3Client client = store.client()) {
            store.await("MinIO", () -> {
                try {
                    return client.createBucket(request -> request.bucket(BUCKET)) != null;
                } catch (SdkException starting) {
                    return false;
                }
            });
        }
        return store;
    }

    /** Skips the test unless Garage is on the PATH. It has no peers and no service discovery to call. */
    public static ObjectStore garage(Path folder) throws IOException {
        String garage = installed("garage");
        int port = Nginx.freePort();
        Files.writeString(
                Files.createDirectories(folder).resolve("garage.toml"),
                GARAGE_CONFIG.formatted(Nginx.freePort(), port, SECRET));
        ObjectStore store = new ObjectStore(folder, port, Map.of(), garage, "-c", "garage.toml", "server");
        store.await("Garage", () -> store.administer(garage, "status").isPresent());
        String node = store.administer(garage, "node id -q").orElseThrow().substring(0, 16);
        for (String line : List.of(
                "layout assign -z here -c 1G " + node,
                "layout apply --version 1",
                "key import --yes " + KEY_ID + " " + SECRET,
                "bucket create " + BUCKET,
                "bucket allow --read --write " + BUCKET + " --key " + KEY_ID)) {
            assertThat(store.administer(garage, line)).as(line).isPresent();
        }
        return store;
    }

    private Optional<String> administer(String garage, String line) {
        try {
            String[] command = Stream.concat(Stream.of(garage, "-c", "garage.toml"), Stream.of(line.split(" ")))
                    .toArray(String[]::new);
            Process run = program(command).start();
            String output = new String(run.getInputStream().readAllBytes(), UTF_8);
            return run.onExit().join().exitValue() == 0 ? Optional.of(output) : Optional.empty();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void await(String what, BooleanSupplier ready) throws IOException {
        ServerHandle.await(what, () -> !process.isAlive() || ready.getAsBoolean());
        assertThat(process.isAlive())
                .as(Files.readString(folder.resolve("store.log")))
                .isTrue();
    }

    private S3Client client() {
        return S3Client.builder()
                .endpointOverride(endpoint)
                .region(Region.of(REGION))
                .credentialsProvider(StaticCredentialsProvider.create(AwsBasicCredentials.create(KEY_ID, SECRET)))
                .forcePathStyle(true)
                .build();
    }

    public URI endpoint() {
        return endpoint;
    }

    /** The same credentials and restrictions, for another process. */
    public Map<String, String> environment() {
        return Map.of(
                "AWS_ACCESS_KEY_ID",
                KEY_ID,
                "AWS_SECRET_ACCESS_KEY",
                SECRET,
                "AWS_REGION",
                REGION,
                "AWS_EC2_METADATA_DISABLED",
                "true",
                "AWS_CONFIG_FILE",
                folder.resolve("no-profile").toString(),
                "AWS_SHARED_CREDENTIALS_FILE",
                folder.resolve("no-profile").toString());
    }

    public Bucket bucket(String prefix) {
        return new S3Bucket(
                new BucketAddress(BUCKET, prefix + "/"), Optional.of(endpoint), REGION, ServerHandle.PATIENCE);
    }

    /** Lets anyone read a prefix's {@code public/}, as a CDN would, and returns its URL. */
    public String publish(String prefix) {
        String policy = """
                {"Version": "2012-10-17", "Statement": [{"Effect": "Allow", "Principal": {"AWS": ["*"]},
                  "Action": ["s3:GetObject"], "Resource": ["arn:aws:s3:::logs/%s/public/*"]}]}
                """.formatted(prefix);
        try (S3Client client = client()) {
            client.putBucketPolicy(request -> request.bucket(BUCKET).policy(policy));
        }
        return endpoint + "/" + BUCKET + "/" + prefix + "/public";
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
        Runtime.getRuntime().removeShutdownHook(reaper);
        restoreSdk.run();
    }
}
