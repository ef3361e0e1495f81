/** What a verification gives: the outcome of each step, the checklist of them, and the final report. */
@NullMarked
package dev.ledgerwitness.client.internal.verify.report;

import org.jspecify.annotations.NullMarked;
