package dev.ledgerwitness.server.internal.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.networknt.schema.InputFormat;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.crypto.SigningKey;
import dev.ledgerwitness.proofs.entry.KeyClaim;
import dev.ledgerwitness.proofs.entry.Reason;
import dev.ledgerwitness.proofs.entry.RecoveryKeys;
import dev.ledgerwitness.proofs.entry.RecoverySignature;
import dev.ledgerwitness.proofs.entry.SignedStatement;
import dev.ledgerwitness.proofs.entry.Statement;
import dev.ledgerwitness.proofs.entry.Version;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.server.testing.Answered;
import dev.ledgerwitness.server.testing.ForeignLog;
import dev.ledgerwitness.server.testing.TestAuthor;
import dev.ledgerwitness.server.testing.TestServer;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Holds the description to the routes that are mounted and the replies that they give. */
class OpenApiTest {
    @TempDir
    Path data;

    private final Map<String, JsonObject> operations = new HashMap<>();
    private final Set<String> succeeded = new HashSet<>();
    private TestServer server;
    private JsonObject components;
    private final ForeignLog foreign = new ForeignLog("other.example");

    @BeforeEach
    void start() {
        server = TestServer.start(data, "witness_for=" + foreign.key());
        JsonObject description = server.get("/openapi.json").json();
        components = description.object("components");
        description
                .object("paths")
                .members()
                .forEach((path, item) -> item.asObject()
                        .members()
                        .forEach((method, operation) ->
                                operations.put(method.toUpperCase(Locale.ROOT) + " " + path, operation.asObject())));
    }

    @AfterEach
    void stop() {
        server.close();
    }

    @Test
    void describesExactlyTheMountedRoutesAndTheirParameters() {
        Map<String, List<String>> described = new HashMap<>();
        operations.forEach((name, operation) -> described.put(
                name,
                operation.find("parameters", Json::asArray).orElse(List.of()).stream()
                        .map(Json::asObject)
                        .filter(parameter -> parameter.string("in").equals("query"))
                        .map(parameter -> parameter.string("name"))
                        .toList()));
        assertThat(described).isEqualTo(server.server().http().operations());
    }

    @Test
    void everyOperationRepliesAsDescribed() {
        TestAuthor author = new TestAuthor(server.origin(), 1);
        KeyClaim next = author.claim(
                SigningKey.generate(new SecureRandom()), "next", Optional.of(Instant.parse("2999-01-01T00:00:00Z")));
        Duration day = Duration.ofDays(1);
        post("/v1/statements", author.pin(), 201);
        post("/v1/anchors", author.manifest("a"), 201);
        post("/v1/anchors", author.manifest("a"), 200);
        for (Statement change : List.of(
                new Statement.Rotation(
                        author.origin(), author.id(), 1, 0, 1, next, Optional.of(new Version(3)), Optional.of(day)),
                new Statement.Reactivation(author.origin(), author.id(), 2, 0),
                new Statement.Deprecation(author.origin(), author.id(), 3, 1, day))) {
            post("/v1/statements", author.sign(change), 201);
        }
        post("/v1/statements", author.revocation(), 201);
        post("/v1/anchors", author.manifest("b"), 403);
        post(
                "/v1/statements",
                author.sign(new Statement.Closure(
                        author.origin(), author.id(), Reason.COMPROMISED, Optional.of(Instant.EPOCH))),
                201);
        post("/v1/statements", new TestAuthor(server.origin(), 1).pin(), 409);
        post("/witness/add-checkpoint", foreign.request(0, 5), 200);
        post("/witness/add-checkpoint", foreign.request(0, 5), 409);
        for (String path : List.of("/v1/anchors", "/v1/statements", "/witness/add-checkpoint")) {
            check("POST " + path, server.post(path, new byte[0]).expect(400));
        }
        for (String path : List.of(
                "/checkpoint",
                "/v1/policy",
                "/v1/entries",
                "/v1/entries?limit=1",
                "/v1/key-entries",
                "/v1/anchors?author=1",
                "/v1/anchors",
                "/v1/proofs/inclusion?index=0&size=2",
                "/v1/proofs/consistency?from=1&to=2",
                "/v1/proofs/consistency?from=1&to=99",
                "/v1/authors",
                "/v1/standings?indexes=1",
                "/v1/standings?indexes=0",
                "/v1/standings?indexes=99",
                "/openapi.json",
                "/healthz",
                "/readyz",
                "/metrics")) {
            check("GET " + path.split("\\?")[0], server.get(path));
        }
        Map.of(
                        "/tile/{path}",
                        List.of("0/000.p/1", "0/000"),
                        "/v1/entries/{index}",
                        List.of("1", "99", "x"),
                        "/v1/entries/{index}/proof",
                        List.of("1", "99", "x"),
                        "/v1/authors/{author}",
                        List.of("1", "2", "_"),
                        "/v1/keys/{key_sha256}/standing",
                        List.of(next.publicKey().fingerprint().hex(), "0".repeat(64), "x"),
                        "/witness/{origin_hash}/checkpoint",
                        List.of(foreign.originHash(), "x"))
                .forEach((path, values) ->
                        values.forEach(value -> check("GET " + path, server.get(path.replaceAll("\\{.*}", value)))));
        assertThat(succeeded).isEqualTo(operations.keySet());
    }

    @Test
    void soAreTheStatementsOfARecovery() {
        TestAuthor author = TestAuthor.pinned(server, 1);
        SigningKey heir = SigningKey.generate(new SecureRandom());
        RecoveryKeys keys = new RecoveryKeys(List.of(author.key().publicKey().fingerprint()), 1);
        Statement.Succession succession = new Statement.Succession(
                author.origin(),
                author.id(),
                1,
                heir.publicKey(),
                Reason.COMPROMISED,
                Optional.of(Instant.EPOCH),
                Optional.of(keys));

        post("/v1/statements", author.sign(new Statement.Recovery(author.origin(), author.id(), 1, keys)), 201);
        post(
                "/v1/statements",
                author.sign(
                        new Statement.Withdrawal(author.origin(), author.id(), List.of(Hash.sha256()), Reason.RETIRED)),
                201);
        post(
                "/v1/statements",
                SignedStatement.sign(succession, heir)
                        .with(RecoverySignature.sign(succession, author.key()))
                        .bytes(),
                201);

        check("GET /v1/entries", server.get("/v1/entries"));
        check("GET /v1/authors", server.get("/v1/authors"));
    }

    @Test
    void aPrivateLogRefusesAsDescribed() {
        server.close();
        server = TestServer.start(data, "reads=token");
        operations.forEach((name, operation) -> {
            String[] parts = name.replaceAll("\\{.*}", "0").split(" ");
            boolean open = operation
                    .find("security", Json::asArray)
                    .filter(List::isEmpty)
                    .isPresent();
            check(name, server.send(parts[0], parts[1], null).expect(open ? 200 : 401));
        });
    }

    @Test
    void aReplyWithAnUndescribedMemberWouldBeCaught() {
        Json status = new JsonObject().put("$ref", "#/components/schemas/Status");
        assertThat(violations(status, "{\"status\":\"ok\",\"more\":1}"))
                .singleElement()
                .asString()
                .contains("more");
    }

    private void post(String path, byte[] body, int status) {
        JsonObject content =
                operations.get("POST " + path).object("requestBody").object("content");
        content.find("application/json", Json::asObject)
                .ifPresent(type -> assertThat(violations(type.object("schema"), new String(body, UTF_8)))
                        .isEmpty());
        check("POST " + path, server.postAsOperator(path, body).expect(status));
    }

    private void check(String operation, Answered reply) {
        JsonObject response = operations.get(operation).object("responses").object(Integer.toString(reply.status()));
        if (response.has("$ref")) {
            response = components
                    .object("responses")
                    .object(response.string("$ref").replaceAll(".*/", ""));
        }
        String type = reply.header("Content-Type").split(";")[0];
        assertThat(response.object("content").members()).as(operation).containsKey(type);
        if (type.endsWith("json")) {
            assertThat(violations(response.object("content").object(type).object("schema"), reply.text()))
                    .as(operation)
                    .isEmpty();
        }
        if (reply.status() < 300) {
            succeeded.add(operation);
        }
    }

    private List<?> violations(Json schema, String json) {
        String whole = schema.asObject()
                .without()
                .put("$defs", components.object("schemas"))
                .compact();
        return SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_2020_12)
                .getSchema(whole.replace("#/components/schemas/", "#/$defs/"), InputFormat.JSON)
                .validate(json, InputFormat.JSON);
    }
}
