package org.cryptview;

import java.io.IOException;
import java.util.List;
import org.cryptview.cli.Cryptview;
import org.cryptview.cli.FstabArguments;
import org.cryptview.mount.daemon.BackgroundDaemonClient;
import org.cryptview.mount.daemon.DaemonMain;
import org.cryptview.os.Platform;
import org.cryptview.os.process.Programs;
import org.cryptview.task.files.InnerFiles;
import org.cryptview.user.ExitCode;
import org.cryptview.user.Failure;
import org.cryptview.user.StandardStreams;

/** Starts a command, or one of the two things that the program and its launcher ask of it themselves. */
public final class Main {
    private Main() {}

    public static void main(String[] arguments) throws IOException {
        if (!is64Bit()) {
            StandardStreams.report(new Failure(
                    "the Java in " + System.getProperty("java.home") + " is not a 64-bit one",
                    "install a 64-bit Java 17 or later, and point JAVA_HOME at it"));
            Runtime.getRuntime().halt(ExitCode.FAILURE.number());
        }
        Platform.current().keepMemoryOutOfCoreDumps();
        CipherProviderOrder.moveAhead();
        Programs.startWithoutJavasHelper();
        int status = switch (arguments.length == 0 ? "" : arguments[0]) {
            case DaemonMain.ARGUMENT -> DaemonMain.run().number();
            case "--rehearse" -> ClassArchiveRehearsal.run().number();
            default -> {
                String[] command = FstabArguments.translate(arguments);
                BackgroundDaemonClient.startAheadIfLikely(List.of(command));
                if (command.length > 0
                        && List.of("ls", "cat", "put", "rm", "extract").contains(command[0])) {
                    InnerFiles.prepareDrivers();
                }
                yield Cryptview.run(command);
            }
        };
        // Shutdown hooks here are for signals only. After one, System.exit would block, and lose the exit code.
        Runtime.getRuntime().halt(status);
    }

    /** The calls into C lay out their structures for 64 bits. With any other size, locks and offsets would be wrong. */
    private static boolean is64Bit() {
        String bits = System.getProperty("sun.arch.data.model");
        return bits == null ? System.getProperty("os.arch").matches(".*64.*|s390x") : bits.equals("64");
    }
}
