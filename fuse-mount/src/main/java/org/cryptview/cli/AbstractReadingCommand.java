package org.cryptview.cli;

import java.io.IOException;
import java.util.Optional;
import org.cryptview.cli.option.SubvolumeOption;
import org.cryptview.encryption.ContainerRequest;
import org.cryptview.encryption.LockedContainer;
import org.cryptview.os.process.Resources;
import org.cryptview.route.Disk;
import org.cryptview.route.Plaintext;
import org.cryptview.storage.Part;
import org.cryptview.task.files.InnerFiles;
import org.cryptview.task.files.InstallSearch;
import picocli.CommandLine.Mixin;

/** A command that reads the files in a container by itself. */
abstract class AbstractReadingCommand extends AbstractCopyCommand {
    private static final int AFTER_SIGPIPE = 141;

    @Mixin
    private SubvolumeOption subvolume;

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

    /** Those of the installed system, unless the user has chosen a volume or a subvolume. */
    final Optional<InnerFiles> installIn(Opened opened, Resources resources) throws IOException {
        return isChosen() ? Optional.empty() : InstallSearch.in(opened.plaintext(), opened.parts(), user, resources);
    }

    final InnerFiles filesOf(Opened opened, Resources resources) throws IOException {
        Optional<InnerFiles> install = installIn(opened, resources);
        return install.isPresent() ? install.get() : oneFileSystemOf(opened, resources);
    }

    final InnerFiles oneFileSystemOf(Opened opened, Resources resources) throws IOException {
        Part part = inside.part().isPresent()
                ? Part.whole(opened.plaintext())
                : opened.container().onlyFileSystem(opened.parts());
        return InnerFiles.toRead(part.on(opened.plaintext()), subvolume.path(), user, resources);
    }

    final boolean isChosen() {
        return inside.part().isPresent() || subvolume.path().isPresent();
    }
}
