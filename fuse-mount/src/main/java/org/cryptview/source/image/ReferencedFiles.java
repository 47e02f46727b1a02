package org.cryptview.source.image;

import java.util.List;
import java.util.Optional;

/**
 * The files that an image names, as it spells them, and what else must be known before qemu opens it.
 *
 * @param dataFile where a qcow2 image keeps its clusters, if not in itself
 * @param extents where a VMDK image does
 */
record ReferencedFiles(
        Optional<Backing> backing,
        Optional<String> dataFile,
        List<String> extents,
        boolean encrypted,
        Optional<String> readOnlyReason) {
    static final ReferencedFiles NONE =
            new ReferencedFiles(Optional.empty(), Optional.empty(), List.of(), false, Optional.empty());

    /** The image that has whatever this one lacks. Old images do not record its format. */
    record Backing(String name, Optional<ImageFormat> format) {}

    boolean namesFiles() {
        return backing.isPresent() || dataFile.isPresent() || !extents.isEmpty();
    }
}
