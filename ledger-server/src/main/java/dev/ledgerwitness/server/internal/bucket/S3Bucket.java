package dev.ledgerwitness.server.internal.bucket;

import dev.ledgerwitness.client.internal.base.http.Urls;
import dev.ledgerwitness.client.internal.log.monitor.Condition;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.units.ByteSizes;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.URI;
import java.net.UnknownHostException;
import java.time.Duration;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.awscore.exception.AwsServiceException;
import software.amazon.awssdk.awscore.retry.AwsRetryStrategy;
import software.amazon.awssdk.core.ResponseInputStream;
import software.amazon.awssdk.core.checksums.RequestChecksumCalculation;
import software.amazon.awssdk.core.checksums.ResponseChecksumValidation;
import software.amazon.awssdk.core.interceptor.Context;
import software.amazon.awssdk.core.interceptor.ExecutionAttributes;
import software.amazon.awssdk.core.interceptor.ExecutionInterceptor;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.http.SdkHttpRequest;
import software.amazon.awssdk.http.urlconnection.UrlConnectionHttpClient;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.S3ClientBuilder;
import software.amazon.awssdk.services.s3.model.GetObjectResponse;
import software.amazon.awssdk.services.s3.model.NoSuchKeyException;
import software.amazon.awssdk.services.s3.model.PutObjectRequest;
import software.amazon.awssdk.services.s3.model.S3Exception;

/** A bucket of any store that speaks S3. No other class touches the SDK, so a single node never loads it. */
public final class S3Bucket implements Bucket {
    /** More than the largest round. */
    private static final int MAX_OBJECT_BYTES = 48 << 20;

    /** Ends a request whose sending has stalled, which no socket's timeout does. */
    private static final Duration LONGEST_REQUEST = Duration.ofSeconds(60);

    private static final int NOT_FOUND = 404;
    private static final int PRECONDITION_FAILED = 412;

    /** The JDK would keep only five alive, and tiles are sent many at a time. */
    private static final int KEPT_CONNECTIONS = 32;

    /** A reply's {@code Date}, and when it came on the monotonic clock. */
    private record Reading(Instant date, long nanos) {}

    private final BucketAddress address;
    private final String store;
    private final S3Client client;
    private volatile Optional<Reading> latest = Optional.empty();

    /**
     * Makes no request yet. Credentials come from the SDK's usual chain.
     *
     * @param patience how long the store may be silent before a request fails
     */
    public S3Bucket(BucketAddress address, Optional<URI> endpoint, String region, Duration patience) {
        this.address = address;
        this.store = endpoint.map(Urls::show).orElse("AWS S3 in " + region);
        System.getProperties().putIfAbsent("http.maxConnections", Integer.toString(KEPT_CONNECTIONS));
        S3ClientBuilder builder = S3Client.builder()
                .region(Region.of(region))
                .httpClientBuilder(UrlConnectionHttpClient.builder()
                        .connectionTimeout(patience)
                        .socketTimeout(patience))
                // Several stores reject the checksums and the chunks that the SDK would send by default.
                .requestChecksumCalculation(RequestChecksumCalculation.WHEN_REQUIRED)
                .responseChecksumValidation(ResponseChecksumValidation.WHEN_REQUIRED)
                .serviceConfiguration(s3 -> s3.chunkedEncodingEnabled(false)
                        .expectContinueEnabled(false)
                        .pathStyleAccessEnabled(endpoint.isPresent()))
                // A retry would report a race that was won, and whose reply was lost, as a race that was lost.
                .overrideConfiguration(all -> all.retryStrategy(AwsRetryStrategy.doNotRetry())
                        .apiCallTimeout(LONGEST_REQUEST)
                        .addExecutionInterceptor(new DateReader())
                        .addExecutionInterceptor(new ConnectionFlusher()));
        endpoint.ifPresent(builder::endpointOverride);
        this.client = builder.build();
    }

    @Override
    public String name() {
        return address.toString();
    }

    @Override
    public Optional<StoredObject> get(String key) {
        try (ResponseInputStream<GetObjectResponse> in =
                client.getObject(request -> request.bucket(address.bucket()).key(address.prefix() + key))) {
            GetObjectResponse head = in.response();
            byte[] bytes = in.readNBytes(MAX_OBJECT_BYTES + 1);
            if (bytes.length > MAX_OBJECT_BYTES) {
                in.abort();
                throw new IOException("it is over the limit of " + ByteSizes.format(MAX_OBJECT_BYTES));
            }
            // Half a record must never pass for another writer's.
            if (head.contentLength() != null && head.contentLength() != bytes.length) {
                throw new IOException("the reply was cut off");
            }
            Instant modified = Objects.requireNonNullElse(head.lastModified(), Instant.EPOCH);
            return Optional.of(new StoredObject(bytes, version(head.eTag()), modified));
        } catch (NoSuchKeyException absent) {
            return Optional.empty();
        } catch (IOException | RuntimeException e) {
            throw failure("read", key, e);
        }
    }

    @Override
    public Optional<Condition.Version> put(String key, byte[] bytes, Headers headers, Condition condition) {
        PutObjectRequest.Builder request = PutObjectRequest.builder()
                .bucket(address.bucket())
                .key(address.prefix() + key)
                .contentType(headers.contentType())
                .cacheControl(headers.cacheControl());
        if (condition instanceof Condition.Version version) {
            request.ifMatch(version.tag());
        } else if (condition instanceof Condition.Absent) {
            request.ifNoneMatch("*");
        }
        RequestBody body = RequestBody.fromContentProvider(
                () -> new ByteArrayInputStream(bytes), bytes.length, headers.contentType());
        try {
            return Optional.of(version(client.putObject(request.build(), body).eTag()));
        } catch (RuntimeException e) {
            // AWS answers If-Match on a key that is gone as it would a read.
            if (e instanceof NoSuchKeyException
                    || (e instanceof S3Exception refusal && refusal.statusCode() == PRECONDITION_FAILED)) {
                return Optional.empty();
            }
            throw failure("write", key, e);
        }
    }

    /** Ceph matches a tag only without its quotes, and the others either way. */
    private static Condition.Version version(@Nullable String tag) {
        return new Condition.Version(String.valueOf(tag).replace("\"", ""));
    }

    @Override
    public void delete(String key) {
        try {
            client.deleteObject(request -> request.bucket(address.bucket()).key(address.prefix() + key));
        } catch (RuntimeException e) {
            throw failure("delete", key, e);
        }
    }

    @Override
    public List<String> firstKeys() {
        try {
            return client
                    .listObjectsV2(request -> request.bucket(address.bucket()).prefix(address.prefix()))
                    .contents()
                    .stream()
                    .map(object -> object.key().substring(address.prefix().length()))
                    .toList();
        } catch (RuntimeException e) {
            throw failure("list", "", e);
        }
    }

    @Override
    public Optional<Instant> now() {
        return latest.map(reading -> reading.date().plusNanos(System.nanoTime() - reading.nanos()));
    }

    /** Of a store's refusal only the code is repeated, since its text can quote the request's credentials. */
    private BucketException failure(String verb, String key, Exception e) {
        String what = "cannot " + verb + " " + address + "/" + key + " at " + store + ": ";
        if (e instanceof AwsServiceException refusal) {
            String code = refusal.awsErrorDetails() == null
                    ? null
                    : refusal.awsErrorDetails().errorCode();
            String answer =
                    "it answered HTTP " + refusal.statusCode() + (code == null ? "" : " " + Text.printable(code));
            return remedy(refusal.statusCode(), String.valueOf(code))
                    .map(advice -> new BucketException(Code.BAD_USAGE, what + answer + "; " + advice, null))
                    .orElseGet(() -> new BucketException(what + answer));
        }
        if (String.valueOf(e.getMessage()).contains("Unable to load credentials")) {
            return new BucketException(
                    Code.BAD_USAGE,
                    what + "no credentials were found; set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or give the"
                            + " machine a role or a profile",
                    null);
        }
        Throwable root = e;
        while (root.getCause() != null) {
            root = root.getCause();
        }
        String why = root instanceof UnknownHostException ? "no such host" : String.valueOf(root.getMessage());
        return new BucketException(what + Text.printable(why) + "; check cluster.endpoint, the store and the network");
    }

    private static Optional<String> remedy(int status, String code) {
        return Optional.ofNullable(
                switch (code) {
                    case "NoSuchBucket" -> "the bucket does not exist, so create it or mend cluster.bucket";
                    case "InvalidAccessKeyId", "SignatureDoesNotMatch", "InvalidToken", "ExpiredToken" ->
                        "the credentials are wrong, so check AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or the role";
                    case "RequestTimeTooSkewed" -> "set this machine's clock right";
                    case "AuthorizationHeaderMalformed", "PermanentRedirect" -> "check cluster.region";
                    default ->
                        status == 401 || status == 403
                                ? "the credentials are wrong, or may not read, write and list this prefix"
                                : null;
                });
    }

    @Override
    public void close() {
        client.close();
    }

    /**
     * After an error, has the next requests close their connections, so that all are new. A store may keep a connection
     * open and fail every request on it, as MinIO does once it has waited too long for a body. The JDK would pick that
     * same one for ever, and a node that was paused would never recover.
     */
    private static final class ConnectionFlusher implements ExecutionInterceptor {
        private final AtomicInteger toClose = new AtomicInteger();

        @Override
        public SdkHttpRequest modifyHttpRequest(Context.ModifyHttpRequest context, ExecutionAttributes attributes) {
            return toClose.getAndUpdate(left -> Math.max(0, left - 1)) == 0
                    ? context.httpRequest()
                    : context.httpRequest().toBuilder()
                            .putHeader("Connection", "close")
                            .build();
        }

        @Override
        public void afterTransmission(Context.AfterTransmission context, ExecutionAttributes attributes) {
            int status = context.httpResponse().statusCode();
            if (status >= 400 && status != NOT_FOUND && status != PRECONDITION_FAILED) {
                toClose.set(KEPT_CONNECTIONS);
            }
        }
    }

    private final class DateReader implements ExecutionInterceptor {
        @Override
        public void afterTransmission(Context.AfterTransmission context, ExecutionAttributes attributes) {
            try {
                context.httpResponse()
                        .firstMatchingHeader("Date")
                        .map(date -> DateTimeFormatter.RFC_1123_DATE_TIME.parse(date, Instant::from))
                        .ifPresent(date -> latest = Optional.of(new Reading(date, System.nanoTime())));
            } catch (DateTimeParseException illegible) {
                latest = Optional.empty();
            }
        }
    }
}
