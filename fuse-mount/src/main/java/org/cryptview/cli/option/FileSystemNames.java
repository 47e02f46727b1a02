package org.cryptview.cli.option;

import java.util.Iterator;
import org.cryptview.fstools.KnownFileSystems;
import org.cryptview.fstools.Mkfs;

/** The values of {@code --fs-type}, for the help and the shells' completion. */
public final class FileSystemNames implements Iterable<String> {
    @Override
    public Iterator<String> iterator() {
        return KnownFileSystems.makers().stream().map(Mkfs::toString).iterator();
    }
}
