package org.cryptview.mount.daemon;

import java.util.Optional;

/**
 * What {@code run} tells its daemon in place of "keep the mount": that it is to last only as long as {@code run} does.
 *
 * @param command the process that it was made for, once that has started
 */
record MountLease(Optional<Long> command) {}
