package org.cryptview;

import org.cryptview.cli.Cryptview;
import org.cryptview.daemon.DaemonProcess;
import org.cryptview.platform.Platform;
import org.cryptview.report.ExitCode;

/** Starts either a command or, when {@code mount} has started this process, the daemon. */
public final class Main {
    private Main() {}

    public static void main(String[] arguments) {
        Platform.current().keepMemoryOutOfCoreDumps();
        boolean daemon = arguments.length == 1 && arguments[0].equals(DaemonProcess.ARGUMENT);
        ExitCode code = daemon ? DaemonProcess.run() : Cryptview.run(arguments);
        // Shutdown hooks here are for signals only. After one, System.exit would block, and lose the exit code.
        Runtime.getRuntime().halt(code.number());
    }
}
