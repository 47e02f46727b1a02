package org.cryptview;

import java.io.IOException;
import java.util.List;
import org.cryptview.cli.Cryptview;
import org.cryptview.daemon.BackgroundDaemon;
import org.cryptview.daemon.DaemonProcess;
import org.cryptview.platform.Platform;
import org.cryptview.report.ExitCode;

/** Starts a command, or one of the two things that the program and its launcher ask of it themselves. */
public final class Main {
    private Main() {}

    public static void main(String[] arguments) throws IOException {
        Platform.current().keepMemoryOutOfCoreDumps();
        ExitCode code = switch (arguments.length == 0 ? "" : arguments[0]) {
            case DaemonProcess.ARGUMENT -> DaemonProcess.run();
            case "--rehearse" -> Rehearsal.run();
            default -> {
                BackgroundDaemon.startAheadIfLikely(List.of(arguments));
                yield Cryptview.run(arguments);
            }
        };
        // Shutdown hooks here are for signals only. After one, System.exit would block, and lose the exit code.
        Runtime.getRuntime().halt(code.number());
    }
}
