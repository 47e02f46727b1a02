package org.cryptview.mount.daemon;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Optional;
import org.cryptview.crypto.Secret;
import org.cryptview.user.ExitCode;
import org.cryptview.user.Failure;

/** The messages between a command and the daemon that it starts. */
final class DaemonProtocol {
    private final DataInputStream in;
    private final DataOutputStream out;
    private final RecordStream records;

    /** A {@link Failure} on its way. */
    record Refusal(ExitCode code, String message, Optional<String> hint) {}

    DaemonProtocol(InputStream input, OutputStream output) {
        in = new DataInputStream(input);
        out = new DataOutputStream(output);
        records = new RecordStream(in, out);
    }

    void send(Object message) throws IOException {
        records.write(message);
        out.flush();
    }

    Object receive() throws IOException {
        return records.read();
    }

    /** Sends the daemon's answer. If the command is gone, that shows when it does not say to keep the mount. */
    void answer(Object result) {
        try {
            send(
                    result instanceof Failure failure
                            ? new Refusal(failure.code(), failure.getMessage(), failure.hint())
                            : result);
        } catch (IOException commandIsGone) {
            // Nobody is left to hear it.
        }
    }

    void sendKey(Secret key) throws IOException {
        send(key.length());
        // The pipe's stream has a buffer that cannot be wiped, but it can be written over.
        out.write(key.bytes());
        out.flush();
        out.write(new byte[key.length()]);
        out.flush();
    }

    Secret receiveKey() throws IOException {
        Secret key = Secret.adopt(new byte[(int) receive()]);
        in.readFully(key.bytes());
        in.readFully(new byte[key.length()]);
        return key;
    }

    void sendKeep() throws IOException {
        send(true);
    }

    /** The word to keep the mount, or a {@link MountLease}. It is empty once the command has ended. */
    Optional<Object> receiveOrder() {
        try {
            return Optional.of(receive());
        } catch (IOException commandIsGone) {
            return Optional.empty();
        }
    }
}
