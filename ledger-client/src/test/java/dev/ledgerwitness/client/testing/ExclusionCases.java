package dev.ledgerwitness.client.testing;

/** What both the command and the explorer must make of a signer's patterns. */
public final class ExclusionCases {
    /** A pattern, a file, and what the pattern covers of it, if anything. */
    public static final String TABLE = """
            *.log     | a.log         | a.log
            *.log     | x/y/.log      | x/y/.log
            *.log     | a.log/inner   | a.log/
            *.log     | a.logs        |
            *.log     | A.LOG         |
            /build    | build/x/y     | build/
            /build    | src/build/x   |
            build/    | src/build/x   | src/build/
            build/    | src/build     |
            a/*.c     | a/b.c         | a/b.c
            a/*.c     | a/b/c.c       |
            a/*.c     | x/a/b.c       |
            a/**/c    | a/c           | a/c
            a/**/c    | a/x/y/c/d     | a/x/y/c/
            a/**      | a/x/y         | a/x/
            a/**      | a             |
            a?c       | a\uD83D\uDE00c | a\uD83D\uDE00c
            a?c       | ac            |
            a*b*c     | abxbxc        | abxbxc
            [ab]      | a             |
            caf?      | cafe\u0301    | cafe\u0301
            /         | a/b           |
            """;

    private ExclusionCases() {}
}
