package org.cryptview.cli;

import java.io.IOException;
import org.apache.commons.io.function.IOConsumer;
import org.cryptview.cli.option.Takes;
import org.cryptview.encryption.ContainerOperation;
import org.cryptview.encryption.LockedContainer;
import org.cryptview.route.Plaintext;
import org.cryptview.storage.StorageFullException;
import org.cryptview.task.files.InnerFiles;
import org.cryptview.user.Failure;

/** A command that changes the files in a container by itself. It has the locks that a mount has. */
@Takes(ContainerOperation.WRITE)
abstract class AbstractWritingCommand extends AbstractCopyCommand {
    final void change(LockedContainer locked, boolean withHoles, IOConsumer<InnerFiles> work) throws IOException {
        try (Plaintext plaintext = locked.write(inside.part(), withHoles)) {
            InnerFiles.change(plaintext, name, user, work);
        } catch (StorageFullException full) {
            throw new Failure(
                    "the disk under " + name + " is full: " + Failure.reason(full),
                    "make room there, and run the command again; each file in the container is whole, old or new");
        }
    }
}
