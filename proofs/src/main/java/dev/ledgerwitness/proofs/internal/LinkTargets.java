package dev.ledgerwitness.proofs.internal;

/** Which symbolic links a pack may hold. */
public final class LinkTargets {
    public static final String RULE = "a link's target is relative, and has \"..\" only at its start";

    private LinkTargets() {}

    /**
     * Whether a link at {@code path} stays in its pack. A ".." after a name is refused, because that name could be a
     * link too. So each link can be judged alone, and no chain of such links leads out.
     */
    public static boolean staysInside(String path, String target) {
        if (target.isEmpty() || target.startsWith("/") || target.contains("\\") || target.contains("\0")) {
            return false;
        }
        long mayClimb = path.chars().filter(c -> c == '/').count();
        for (String part : target.split("/", -1)) {
            if (part.equals("..")) {
                if (mayClimb-- == 0) {
                    return false;
                }
            } else if (!part.isEmpty() && !part.equals(".")) {
                mayClimb = 0;
            }
        }
        return true;
    }
}
