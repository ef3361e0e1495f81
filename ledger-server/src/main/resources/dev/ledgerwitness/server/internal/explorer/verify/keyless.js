// What the page reads of a keyless manifest. It has no trusted root, so it checks no Sigstore bundle.
import { decodeExactly, fromBase64 } from "./bytes.js";
import { parseJson } from "./json.js";
import { Members } from "./members.js";
import { Rejection } from "./outcome.js";

/**
 * @import { Bytes } from "./bytes.js"
 * @import { Identity } from "../shapes.js"
 */

const SEQUENCE = 0x30;

/**
 * @param {string} base64
 * @param {string} what
 */
function objectIn(base64, what) {
  return new Members(parseJson(decodeExactly(fromBase64(base64, what), what), what), what);
}

/**
 * @param {string} descriptor in base64
 * @returns {Identity}
 */
export function readIdentity(descriptor) {
  const json = objectIn(descriptor, "The identity");
  const listed = json.all.has("extensions") ? json.object("extensions") : undefined;
  return {
    author: json.string("author"),
    issuer: json.string("issuer"),
    subject: json.string("subject"),
    extensions: listed && Object.fromEntries([...listed.all.keys()].map((oid) => [oid, listed.string(oid)])),
  };
}

/**
 * The DER `TBSCertificate` of a bundle's signing certificate, which the pack's anchor covers.
 * @param {string} bundle in base64
 */
export function certifiedPart(bundle) {
  const material = objectIn(bundle, "The Sigstore bundle").object("verificationMaterial");
  const leaf = material.all.has("certificate")
    ? material.object("certificate")
    : new Members(material.object("x509CertificateChain").list("certificates")[0], "The bundle’s certificate");
  const der = fromBase64(leaf.string("rawBytes"), "The bundle’s certificate");
  const start = sequenceAt(der, 0).content;
  return der.slice(start, sequenceAt(der, start).end);
}

/**
 * @param {Bytes} der
 * @param {number} start
 */
function sequenceAt(der, start) {
  const first = der[start + 1];
  const content = start + 2 + (first > 0x7f ? first - 0x80 : 0);
  const length = first > 0x7f ? der.slice(start + 2, content).reduce((sum, byte) => sum * 256 + byte, 0) : first;
  if (der[start] !== SEQUENCE || !(content + length <= der.length)) {
    throw new Rejection("The bundle’s certificate is not DER.");
  }
  return { content, end: content + length };
}
