package org.cryptview.cli.option;

import org.cryptview.error.UnsupportedException;
import org.cryptview.format.ContainerRequest;
import org.cryptview.user.User;
import picocli.CommandLine.Mixin;

/** Everything that describes an existing volume, whether a header, a key backup or the command line gives its cipher. */
public final class VolumeOptions {
    @Mixin
    private LocationOptions location;

    @Mixin
    private CipherOptions cipher;

    @Mixin
    private KeyBackupOptions backup;

    public ContainerRequest of(String container, User user) throws UnsupportedException {
        return new ContainerRequest(location.of(container, user), cipher.choice(), backup.file());
    }
}
