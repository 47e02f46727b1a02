package org.cryptview.os.lock;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.util.HexFormat;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.cryptview.crypto.Hash;

/**
 * The process that a lock file names. A text that could not be found out is empty.
 *
 * @param started tells the process from a later one with the same number
 * @param machine tells hosts of the same name apart
 * @param boot changes whenever the host starts
 * @param namespace the processes among which {@code pid} and {@code started} have their meaning
 */
public record LockOwner(long pid, String started, String host, String machine, String boot, String namespace) {
    private static final Pattern TEXT =
            Pattern.compile("pid=([0-9]{1,18})\nstarted=(.*)\nhost=(.*)\nmachine=(.*)\nboot=(.*)\nnamespace=(.*)\n");

    /** What can be told of an owner from here. */
    public enum State {
        RUNNING,
        ENDED,
        OUT_OF_SIGHT
    }

    /** Later versions may add lines at the end. */
    static Optional<LockOwner> parse(String text) {
        Matcher fields = TEXT.matcher(text);
        return fields.lookingAt()
                ? Optional.of(new LockOwner(
                        Long.parseLong(fields.group(1)),
                        fields.group(2),
                        fields.group(3),
                        fields.group(4),
                        fields.group(5),
                        fields.group(6)))
                : Optional.empty();
    }

    /** Stands for a text that is too private, or too long, to be put in a shared folder. */
    public static String digest(String text) {
        return text.isEmpty()
                ? ""
                : HexFormat.of()
                        .formatHex(Hash.SHA256.newDigest().digest(("cryptview " + text).getBytes(UTF_8)), 0, 16);
    }

    String text() {
        return "pid=" + pid + "\nstarted=" + started + "\nhost=" + host + "\nmachine=" + machine + "\nboot=" + boot
                + "\nnamespace=" + namespace + "\n";
    }

    /** In any doubt, an owner has not ended. */
    State stateOn(LockFileHost here) throws IOException {
        LockOwner self = here.self();
        if (!host.equals(self.host) || boot.isEmpty() || self.boot.isEmpty()) {
            return State.OUT_OF_SIGHT;
        }
        if (!boot.equals(self.boot)) {
            return !machine.isEmpty() && machine.equals(self.machine) ? State.ENDED : State.OUT_OF_SIGHT;
        }
        return !namespace.isEmpty() && namespace.equals(self.namespace)
                ? here.stateOf(pid, started)
                : State.OUT_OF_SIGHT;
    }
}
