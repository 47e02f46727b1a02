package org.cryptview.cli.option;

import org.cryptview.encryption.ContainerRequest;
import org.cryptview.encryption.NewContainerRequest;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** What {@code create}, {@code format} and {@code encrypt} ask for. */
public final class CreationOptions {
    @Option(names = "--force", description = "Overwrite data without asking.")
    private boolean force;

    @Mixin
    private CipherOptions cipher;

    @Mixin
    private KdfOptions kdf;

    public NewContainerRequest request(ContainerRequest container) {
        return new NewContainerRequest(
                container.with(container.format(), cipher.choice()),
                kdf.request(container.credentials().stretcher()),
                force,
                /* small= */ false);
    }
}
