package dev.ledgerwitness.client.internal.base.keyfiles;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** The ways in which editors, shells and web pages change a text file. */
public enum SavedAs {
    PLAIN,
    BYTE_ORDER_MARK,
    UTF_16_LITTLE,
    UTF_16_BIG,
    UTF_16_UNMARKED,
    CRLF,
    CR,
    NO_FINAL_NEWLINE,
    STRAY_SPACE,
    NO_BREAK_SPACE;

    public Path write(Path file, String text) throws IOException {
        String mark = Character.toString(0xFEFF);
        return Files.write(
                file,
                switch (this) {
                    case PLAIN -> text.getBytes(UTF_8);
                    case BYTE_ORDER_MARK -> (mark + text).getBytes(UTF_8);
                    case UTF_16_LITTLE -> (mark + text.replace("\n", "\r\n")).getBytes(UTF_16LE);
                    case UTF_16_BIG -> (mark + text).getBytes(UTF_16BE);
                    case UTF_16_UNMARKED -> text.getBytes(UTF_16LE);
                    case CRLF -> text.replace("\n", "\r\n").getBytes(UTF_8);
                    case CR -> text.replace("\n", "\r").getBytes(UTF_8);
                    case NO_FINAL_NEWLINE -> text.strip().getBytes(UTF_8);
                    case STRAY_SPACE -> ("\n  " + text.replace("\n", " \t\n\n  ")).getBytes(UTF_8);
                    case NO_BREAK_SPACE ->
                        text.replace("\n", Character.toString(0xA0) + "\n").getBytes(UTF_8);
                });
    }
}
