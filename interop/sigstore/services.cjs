// Serves the Sigstore project's test Fulcio and Rekor on loopback, and writes the two files that point cosign at them.
// They believe any identity token, signed or not.
"use strict";

const { createHash, generateKeyPairSync } = require("node:crypto");
const { writeFileSync } = require("node:fs");
const { createServer } = require("node:http");
const { text } = require("node:stream/consumers");
const mock = require("@sigstore/mock");

const validFor = { start: "2020-01-01T00:00:00Z" };
const newKey = () => generateKeyPairSync("ec", { namedCurve: "prime256v1" });

function logKey(baseUrl, key) {
  const der = key.publicKey.export({ format: "der", type: "spki" });
  return {
    baseUrl,
    hashAlgorithm: "SHA2_256",
    logId: { keyId: createHash("sha256").update(der).digest("base64") },
    publicKey: { rawBytes: der.toString("base64"), keyDetails: "PKIX_ECDSA_P256_SHA_256", validFor },
  };
}

function writeConfiguration(url, authority, certificateLogKey, rekorKey) {
  const certChain = { certificates: [{ rawBytes: authority.rootCertificate.toString("base64") }] };
  const service = { url, majorApiVersion: 1, validFor, operator: "test" };
  const root = {
    mediaType: "application/vnd.dev.sigstore.trustedroot+json;version=0.1",
    certificateAuthorities: [{ uri: url, certChain, validFor }],
    ctlogs: [logKey(url, certificateLogKey)],
    tlogs: [logKey(url, rekorKey)],
  };
  const signing = {
    mediaType: "application/vnd.dev.sigstore.signingconfig.v0.2+json",
    caUrls: [service],
    rekorTlogUrls: [service],
    rekorTlogConfig: { selector: "ANY" },
  };
  writeFileSync("trusted_root.json", JSON.stringify(root));
  writeFileSync("signing_config.json", JSON.stringify(signing));
}

async function main() {
  const [certificateLogKey, rekorKey] = [newKey(), newKey()];
  const authority = await mock.initializeCA(newKey(), await mock.initializeCTLog(certificateLogKey));
  const fulcio = mock.fulcioHandler(authority);
  // A checkpoint's signer is named by its host, with no port.
  const rekor = mock.rekorHandler(await mock.initializeTLog("http://127.0.0.1", rekorKey));

  async function answer(request) {
    const body = await text(request);
    if (request.url === fulcio.path) {
      // cosign sends its token in the header, and takes no status but 200.
      const credentials = { oidcIdentityToken: request.headers.authorization.replace("Bearer ", "") };
      const reply = await fulcio.fn(JSON.stringify({ ...JSON.parse(body), credentials }));
      return reply.statusCode === 201 ? { ...reply, statusCode: 200 } : reply;
    } else if (request.url === rekor.path) {
      const reply = await rekor.fn(body);
      return { ...reply, etag: Object.keys(JSON.parse(reply.response))[0] };
    }
    return { statusCode: 404, response: "" };
  }

  const server = createServer(async (request, response) => {
    const reply = await answer(request);
    console.log(request.url, reply.statusCode);
    response.writeHead(reply.statusCode, { "Content-Type": "application/json", ETag: reply.etag ?? "" });
    response.end(reply.response);
  });
  server.listen(0, "127.0.0.1", () => {
    writeConfiguration(`http://127.0.0.1:${server.address().port}`, authority, certificateLogKey, rekorKey);
    console.log("Listening");
  });
}

main();
