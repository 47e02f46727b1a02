package org.cryptview.mount.driver;

import java.nio.file.Path;
import org.cryptview.mount.fuse.volume.OpenFileCount;
import org.cryptview.route.Plaintext;

/**
 * A volume that a mount shows.
 *
 * @param file its volume.img
 * @param openings who has that open
 */
public record ShownVolume(Path file, Plaintext plaintext, OpenFileCount openings) {}
