package org.cryptview.cli;

import org.cryptview.cli.option.DiscardsOption;
import org.cryptview.cli.option.InsideOption;
import org.cryptview.cli.option.PlainVolumeOptions;
import org.cryptview.cli.option.Takes;
import org.cryptview.encryption.ContainerOperation;
import picocli.CommandLine.Mixin;

/** A command that works on the plaintext by itself, with no mount. */
@Takes(value = ContainerOperation.READ, unused = "--write-base-image")
abstract class AbstractCopyCommand extends AbstractContainerCommand {
    @Mixin
    DiscardsOption discards;

    @Mixin
    InsideOption inside;

    @Mixin
    PlainVolumeOptions volume;
}
