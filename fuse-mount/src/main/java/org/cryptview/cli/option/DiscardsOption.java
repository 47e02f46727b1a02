package org.cryptview.cli.option;

import picocli.CommandLine.Option;

/** For a command that must read discarded sectors as the volume's mounts did. */
public final class DiscardsOption {
    @Option(names = "--allow-discards", description = "Read freed sectors as zeros, as a mount with this option does.")
    private boolean given;

    public boolean given() {
        return given;
    }
}
