package org.cryptview.cli;

import java.io.IOException;
import org.cryptview.encryption.ContainerRequest;
import org.cryptview.encryption.LockedContainer;
import org.cryptview.os.process.Resources;
import org.cryptview.route.Disk;
import org.cryptview.route.Plaintext;
import org.cryptview.storage.Part;
import org.cryptview.task.files.InnerFiles;

/** A command that reads the files in a container by itself. */
abstract class AbstractReadingCommand extends AbstractCopyCommand {
    private static final int AFTER_SIGPIPE = 141;

    private int status;

    /** A plaintext, with its parts. If the user has named one, that is all of it. */
    record Opened(LockedContainer container, Plaintext plaintext, Disk parts) {}

    abstract void read(Resources resources) throws IOException;

    /** If whoever reads the output has had enough, it ends in silence, with the status that SIGPIPE gives other programs. */
    @Override
    final void run(Resources resources) throws IOException {
        try (resources) {
            read(resources);
        } catch (IOException e) {
            if (!"Broken pipe".equals(e.getMessage())) {
                throw e;
            }
            status = AFTER_SIGPIPE;
        }
    }

    @Override
    final int exitStatus() {
        return status;
    }

    final Opened unlock(ContainerRequest request, Resources resources) throws IOException {
        LockedContainer locked = request.findToRead(resources);
        Plaintext plaintext = locked.read(inside.part(), discards.given());
        resources.add(plaintext::close);
        return new Opened(locked, plaintext, locked.partsOf(plaintext));
    }

    final InnerFiles filesOf(Opened opened, Resources resources) throws IOException {
        Part part = inside.part().isPresent()
                ? Part.whole(opened.plaintext())
                : opened.container().onlyFileSystem(opened.parts());
        return InnerFiles.toRead(part.on(opened.plaintext()), user, resources);
    }
}
